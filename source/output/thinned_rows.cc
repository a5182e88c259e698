#include "output/files.h"
#include "output/history_columns.h"
#include "output/memory_directory.h"
#include "output/thinned_rows.h"

#include <charconv>
#include <istream>

namespace Tenon::internal
{
  namespace
  {
    /// Write a table anew. @p edit turns each of its lines into any number of them. The headings
    /// count as step 0.
    void
    edit_rows(const std::filesystem::path &file,
              const std::function<std::string(std::size_t, std::string)> &edit,
              const std::function<std::string()> &ending)
    {
      const std::unique_ptr<std::istream> in = open_output(file);
      replace_file(file,
                   [&](std::ostream &out)
                   {
                     for (std::string line; std::getline(*in, line);)
                     {
                       std::size_t step = 0;
                       std::from_chars(line.data(), line.data() + line.size(), step);
                       out << edit(step, line + '\n');
                     }
                     out << ending();
                   });
    }
  } // namespace

  void
  ThinnedRows::plan(const std::size_t n_steps, const std::size_t n_columns)
  {
    constexpr std::size_t most_steps = 10000;
    constexpr std::size_t most_cells = 10000000;
    constexpr std::size_t cells_when_thinned = 300000;
    const std::size_t n_rows = std::clamp<std::size_t>(cells_when_thinned / n_columns, 1000, 5000);
    const bool fits = n_steps <= most_steps && n_steps * n_columns <= most_cells;
    stride = fits ? 1 : (n_steps + n_rows - 1) / n_rows;
  }

  bool
  ThinnedRows::is_regular(const std::size_t step) const
  {
    return step == 1 || step % stride == 0;
  }

  void
  ThinnedRows::add(std::vector<double> row)
  {
    if (stride == 1)
      return;
    const Row latest = std::make_shared<const std::vector<double>>(std::move(row));
    least.resize(latest->size(), latest);
    greatest.resize(latest->size(), latest);
    for (std::size_t c = 0; c < latest->size(); ++c)
      if (const double value = (*latest)[c]; value < (*least[c])[c])
        least[c] = latest;
      else if (value > (*greatest[c])[c])
        greatest[c] = latest;
  }

  std::map<std::size_t, ThinnedRows::Row>
  ThinnedRows::held() const
  {
    // The latest row has the greatest step, so it is among these.
    std::map<std::size_t, Row> rows;
    for (const std::vector<Row> *list : {&least, &greatest})
      for (const Row &row : *list)
        rows.emplace(static_cast<std::size_t>(row->front()), row);
    return rows;
  }

  void
  ThinnedRows::merge_into(const std::filesystem::path &file) const
  {
    std::map<std::size_t, Row> rows = held();
    std::erase_if(rows, [&](const auto &entry) { return is_regular(entry.first); });
    if (rows.empty())
      return;
    auto next = rows.begin();
    const auto rows_before = [&](const std::size_t step)
    {
      std::string text;
      for (; next != rows.end() && next->first < step; ++next)
        HistoryColumns::append_row(*next->second, text);
      return text;
    };
    edit_rows(
      file,
      [&](const std::size_t step, const std::string &line) { return rows_before(step) + line; },
      [&] { return rows_before(rows.rbegin()->first + 1); });
  }

  void
  ThinnedRows::remove_from(const std::filesystem::path &file) const
  {
    if (std::error_code ignored; stride > 1 && std::filesystem::exists(file, ignored))
      edit_rows(
        file,
        [&](const std::size_t step, const std::string &line)
        { return is_regular(step) ? line : std::string(); },
        [] { return std::string(); });
  }

  void
  ThinnedRows::keep(Archive &archive)
  {
    if (archive.is_reading() ? !archive.has("thinned/stride") : stride == 1)
      return;
    std::size_t n_columns = least.size();
    std::vector<double> numbers;
    for (const auto &[step, row] : held())
      numbers.insert(numbers.end(), row->begin(), row->end());
    archive.keep("thinned/stride", stride);
    archive.keep("thinned/columns", n_columns);
    archive.keep("thinned/rows", numbers);

    // Going through the rows that were held finds the same extremes again.
    for (std::size_t i = 0; archive.is_reading() && i < numbers.size(); i += n_columns)
      add({numbers.data() + i, numbers.data() + i + n_columns});
  }
} // namespace Tenon::internal
