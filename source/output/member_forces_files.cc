#include "base/collective.h"
#include "base/threads.h"
#include "output/csv.h"
#include "output/framewise.h"
#include "output/number_text.h"
#include "output/resultants.h"
#include "output/vtu_series.h"

namespace Tenon::internal
{
  /// Writes the forces and moments along the members.
  class MemberForcesFiles : public Framewise
  {
  protected:
    void
    write_frame(const Simulation &simulation) override
    {
      if (simulation.model().members.empty())
        return;
      table.change_header(header(simulation.results()));
      VtuPiece lines = series.new_piece(VtuPiece::Cells::lines);

      // Each batch overwrites the one before, and so needs no new memory.
      std::vector<MemberForces> batch;
      std::size_t n_noted = 0;
      const auto note = [&](const MemberForces &along)
      {
        batch.resize(std::max(batch.size(), n_noted + 1));
        batch[n_noted++] = along;
      };
      const auto write_rows = [&]
      { append(simulation, std::span(batch).first(std::exchange(n_noted, 0)), lines); };
      table.all_or_nothing([&] { simulation.member_forces(note, write_rows); });
      series.write(lines, simulation.results().steps, progress_of(simulation.results()));
    }

    bool
    prepare(const Simulation &simulation, const std::filesystem::path &directory) override
    {
      if (simulation.model().members.empty())
        return false;
      table = CsvFile(directory / "member_forces.csv", simulation.communicator());
      series.start(directory, simulation.communicator());
      return true;
    }

    void
    begin(const Simulation &simulation) override
    {
      table.start(header(simulation.results()));
    }

    void
    keep(Archive &archive) override
    {
      table.keep(archive);
      series.keep(archive);
    }

  private:
    static constexpr std::size_t usual_row_length = 240;

    static std::string
    header(const Results &results)
    {
      return "member," + step_headings(results) + ",at,x,y,z,N,V1,V2,T,M1,M2,B\n";
    }

    /// Write the rows of a batch of members, and add their @p lines. Each rank formats its own.
    void
    append(const Simulation &simulation, const std::span<const MemberForces> batch, VtuPiece &lines)
    {
      constexpr std::size_t grain = 50;
      const std::string step = ',' + step_cells(simulation.results());
      const std::size_t n_shares = (batch.size() + grain - 1) / grain;
      std::vector<VtuPiece> pieces(n_shares, series.new_piece(VtuPiece::Cells::lines));
      std::vector<std::string> texts(n_shares);
      std::vector<Numbered<std::size_t>> lengths(batch.size());
      const auto format_share = [&](const std::size_t begin, const std::size_t end)
      {
        std::size_t n_rows = 0;
        for (std::size_t i = begin; i < end; ++i)
          n_rows += batch[i].sections.size();

        // Neighbouring shares lie in one cache line, so each is filled elsewhere first.
        std::string text;
        VtuPiece piece = series.new_piece(VtuPiece::Cells::lines);
        text.reserve(usual_row_length * n_rows);
        piece.reserve(n_rows);
        for (std::size_t i = begin; i < end; ++i)
        {
          const std::size_t start = text.size();
          add_rows(csv_text(simulation.model().members[batch[i].member].name) + step, batch[i],
                   text);
          lengths[i] = {batch[i].member, text.size() - start};
          add_line(batch[i], piece);
        }
        texts[begin / grain] = std::move(text);
        pieces[begin / grain].append(std::move(piece));
      };
      collectively(simulation.communicator(),
                   [&] { for_ranges(batch.size(), grain, format_share); });

      std::string text;
      text.reserve(std::transform_reduce(texts.begin(), texts.end(), std::size_t(0), std::plus(),
                                         [](const std::string &share) { return share.size(); }));
      for (std::size_t k = 0; k < n_shares; ++k)
      {
        text += texts[k];
        lines.append(std::move(pieces[k]));
      }
      if (dealii::Utilities::MPI::n_mpi_processes(simulation.communicator()) > 1)
        text = gather_in_order(simulation.communicator(), text, lengths);
      table.append([&] { return std::move(text); });
    }

    /// Put the rows of all ranks together on the first. Each rank gives the length of the text for
    /// each of its members.
    static std::string
    gather_in_order(MPI_Comm communicator,
                    const std::string &own_text,
                    const std::vector<Numbered<std::size_t>> &own_lengths)
    {
      const std::vector<char> all =
        gather(communicator, std::vector<char>(own_text.begin(), own_text.end()));
      std::vector<Numbered<std::string_view>> members;
      const char *next = all.data();
      for (const auto &[member, length] : gather(communicator, own_lengths))
        members.push_back({member, {std::exchange(next, next + length), length}});
      std::ranges::sort(members, {}, &Numbered<std::string_view>::index);
      std::string text;
      text.reserve(all.size());
      for (const auto &[member, rows] : members)
        text += rows;
      return text;
    }

    static void
    add_rows(const std::string &first_cells, const MemberForces &along, std::string &text)
    {
      std::array<char, 11 * (room_for_number + 1)> row = {};
      for (const SectionForces &section : along.sections)
      {
        char *end = row.data();
        const auto put = [&end](const double number)
        {
          *end = ',';
          end = put_number(end + 1, number);
        };
        put(section.at);
        std::for_each(section.position.begin_raw(), section.position.end_raw(), put);
        std::ranges::for_each(resultants_of(section), put);
        *end++ = '\n';
        (text += first_cells).append(row.data(), end - row.data());
      }
    }

    static void
    add_line(const MemberForces &along, VtuPiece &lines)
    {
      lines.join_line(along.sections.size());
      for (const SectionForces &section : along.sections)
      {
        lines.add_point(section.position);
        for (const double resultant : resultants_of(section))
          lines.put(resultant);
        lines.put(along.member);
        for (const Vector3 &vector : {section.displacement, section.frame[0], section.frame[1]})
          lines.put(vector);
      }
    }

    CsvFile table;
    VtuSeries series{"member_forces",
                     {{"N", 1},
                      {"V1", 1},
                      {"V2", 1},
                      {"T", 1},
                      {"M1", 1},
                      {"M2", 1},
                      {"B", 1},
                      {"member", 1},
                      {"displacement", 3},
                      {"direction_1", 3},
                      {"direction_2", 3}}};
  };

  TENON_REGISTER_PLUGIN(Postprocessor,
                        MemberForcesFiles,
                        "member forces",
                        "Writes the axial force, shears, torque, moments and bimoment along every "
                        "member to member_forces.csv and member_forces.pvd.");
} // namespace Tenon::internal
