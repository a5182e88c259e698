#include "output/combined_output.h"
#include "output/csv.h"
#include "output/files.h"

#include <fmt/compile.h>

#include <ostream>

namespace Tenon::internal
{
  namespace
  {
    void
    write_combination_rows(const CombinedResults &results, std::ostream &out)
    {
      const bool has_frequencies =
        std::ranges::any_of(results.combinations(), [](const Loading &loading)
                            { return !loading.outcome.inertial.frequencies.empty(); });
      out << "combination,converged,load_factor,largest_displacement,buckling_factor,"
             "total_load_x,total_load_y,total_load_z,"
          << (has_frequencies ? "frequency," : "") << "error\n";
      for (const Loading &loading : results.combinations())
      {
        const Outcome &outcome = loading.outcome;
        std::vector<std::string> cells(has_frequencies ? 6 : 5);
        if (outcome.displacement)
          cells[0] = fmt::to_string(outcome.displacement->distance);
        if (!outcome.buckling_factors.empty())
          cells[1] = fmt::to_string(outcome.buckling_factors[0]);
        for (unsigned int d = 0; d < 3 && outcome.totals && outcome.totals->has_forces; ++d)
          cells[2 + d] = fmt::to_string(outcome.totals->load[d] + 0.);
        if (!outcome.inertial.frequencies.empty())
          cells[5] = fmt::to_string(outcome.inertial.frequencies[0]);
        out << fmt::format("{},{},{},{},{}\n", csv_text(loading.combination.name),
                           loading.is_solved(), outcome.load_factor, fmt::join(cells, ","),
                           csv_text(outcome.error));
      }
    }

    /// Write a row for each quantity of each part that has a bound.
    template <typename Part>
    void
    write_bound_rows(const std::vector<Part> &parts,
                     const CombinedResults &results,
                     std::ostream &out)
    {
      constexpr bool is_member = std::is_same_v<Part, Member>;
      out << (is_member ?
                "member,quantity,min,min_combination,min_at,max,max_combination,max_at\n" :
                "joint,quantity,min,min_combination,max,max_combination\n");
      std::vector<std::string> names;
      for (const Loading &loading : results.combinations())
        names.push_back(csv_text(loading.combination.name));
      std::vector<std::string> quantities(is_member ? Envelope::n_member_quantities :
                                                      Envelope::n_joint_quantities);
      for (std::size_t q = 0; q < quantities.size(); ++q)
        quantities[q] =
          is_member ? Envelope::member_quantity_name(q) : Envelope::joint_quantity_name(q);

      const auto bound_of = is_member ? &Envelope::of_member : &Envelope::of_joint;
      fmt::memory_buffer text;
      const fmt::appender end(text);
      const auto add_cells = [&](const std::optional<Envelope::Bound> &bound)
      {
        if (!bound)
          return text.append(std::string_view(",,,"));
        fmt::format_to(end, FMT_COMPILE(",{},{}"), bound->value, names[bound->combination]);
        if (is_member)
          fmt::format_to(end, FMT_COMPILE(",{}"), bound->at);
      };
      for (std::size_t p = 0; p < parts.size(); ++p)
      {
        const std::string name = csv_text(parts[p].name);
        for (std::size_t q = 0; q < quantities.size(); ++q)
          if (const auto greatest = (results.envelope.*bound_of)(p, q, Envelope::greatest))
          {
            fmt::format_to(end, FMT_COMPILE("{},{}"), name, quantities[q]);
            add_cells((results.envelope.*bound_of)(p, q, Envelope::least));
            add_cells(greatest);
            text.push_back('\n');
          }
        out << std::string_view(text.data(), text.size());
        text.clear();
      }
    }
  } // namespace

  void
  write_combined_tables(const Model &model,
                        const CombinedResults &results,
                        const std::filesystem::path &directory)
  {
    replace_file(directory / "combinations.csv",
                 [&](std::ostream &out) { write_combination_rows(results, out); });
    replace_file(directory / "envelope_members.csv",
                 [&](std::ostream &out) { write_bound_rows(model.members, results, out); });
    replace_file(directory / "envelope_joints.csv",
                 [&](std::ostream &out) { write_bound_rows(model.joints, results, out); });
  }
} // namespace Tenon::internal
