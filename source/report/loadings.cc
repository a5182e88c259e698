#include "output/memory_directory.h"
#include "report/contents.h"

namespace Tenon::internal
{
  namespace
  {
    nlohmann::json
    describe_loading(const Loading &loading)
    {
      const Outcome &outcome = loading.outcome;
      nlohmann::json described = {{"name", loading.combination.name},
                                  {"kind", loading.is_case ? "case" : "combination"},
                                  {"factors", loading.combination.factors},
                                  {"has_ended", outcome.has_ended},
                                  {"is_solved", loading.is_solved()},
                                  {"load_factor", outcome.load_factor}};
      if (!outcome.buckling_factors.empty())
        described["buckling_factor"] = outcome.buckling_factors[0];
      if (outcome.displacement)
        described["largest_displacement"] = outcome.displacement->distance;
      if (!outcome.inertial.frequencies.empty())
        described["frequency"] = outcome.inertial.frequencies[0];
      if (outcome.totals && outcome.totals->has_forces)
      {
        std::vector<double> load;
        append_vector(load, outcome.totals->load);
        described["total_load"] = load;
      }
      return described;
    }
  } // namespace

  void
  describe_loadings(const CombinedResults &results,
                    const std::filesystem::path &directory,
                    ReportData &data)
  {
    std::size_t room = 30000000;
    nlohmann::json &list = data.tree["loadings"] = nlohmann::json::array();
    for (const Loading &loading : results.loadings)
    {
      nlohmann::json described = describe_loading(loading);
      const std::filesystem::path file = directory / loading.folder() / "report.html";
      if (std::error_code ignored; loading.outcome.is_written &&
                                   (is_in_memory(file) || std::filesystem::exists(file, ignored)))
      {
        const std::string page = read_output(file, room);
        const std::size_t taken = page.empty() ? 0 : data.embed(page, list.size(), room);
        room -= taken;
        described["folder"] = loading.folder().string();
        described["is_embedded"] = taken > 0;
      }
      list.push_back(std::move(described));
    }
  }
} // namespace Tenon::internal
