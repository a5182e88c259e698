#include "base/threads.h"
#include "output/combined_output.h"
#include "output/json_fields.h"
#include "output/memory_directory.h"

#include <fmt/compile.h>

#include <istream>

namespace Tenon::internal
{
  namespace
  {
    std::string
    one_line(const Json &json)
    {
      return json.dump(-1, ' ', false, Json::error_handler_t::replace);
    }

    /// Return the fields of an object with the given indentation, without the braces.
    std::string
    indented_fields(const Json &object, const std::string &indentation)
    {
      std::string text;
      for (const auto &[key, value] : object.items())
        text += fmt::format("{}\n{}\"{}\": {}", text.empty() ? "" : ",", indentation, key,
                            one_line(value));
      return text;
    }

    Json
    brief_results(const Loading &loading, const Model &model)
    {
      const Outcome &outcome = loading.outcome;
      Json json = {{"converged", loading.is_solved()},   {"superposed", outcome.is_superposed},
                   {"load_factor", outcome.load_factor}, {"steps", outcome.steps},
                   {"iterations", outcome.iterations},   {"factorizations", outcome.factorizations},
                   {"warnings", outcome.warnings}};
      if (!loading.is_solved())
        json["error"] = outcome.has_ended ? outcome.error : "The run ended before this was solved.";
      if (outcome.displacement)
        add_overview_fields(*outcome.displacement, outcome.totals, model, json);
      json["buckling_factors"] = outcome.buckling_factors;
      add_inertial_fields(outcome.inertial, json);
      json["largest_load_factor"] = std::max(outcome.largest_load_factor, outcome.load_factor);
      if (outcome.plasticity)
        add_plastic_fields(*outcome.plasticity, json);
      return json;
    }

    /// Copy the fields of a whole run. They are too many to be parsed and printed again.
    void
    copy_fields(const std::filesystem::path &file, std::ostream &out)
    {
      const std::unique_ptr<std::istream> in = open_output(file);
      for (std::string line; std::getline(*in, line);)
        if (line != "{" && line != "}")
          out << "\n    " << line;
    }

    void
    write_loadings(const std::span<const Loading> loadings,
                   const Model &model,
                   const std::filesystem::path &directory,
                   std::ostream &out)
    {
      out << '{';
      for (const Loading &loading : loadings)
      {
        const bool has_file = loading.outcome.is_written;
        Json json = {{"factors", Json::object()}, {"detailed", has_file}};
        for (const auto &[name, factor] : loading.combination.factors)
          json["factors"][name] = factor;
        if (has_file)
          json["folder"] = loading.folder().string();
        else
          json.update(brief_results(loading, model));
        out << (&loading == loadings.data() ? "\n    " : ",\n    ")
            << one_line(loading.combination.name) << ": {" << indented_fields(json, "      ");
        if (has_file)
          copy_fields(directory / loading.folder() / "results.json", out << ',');
        out << "\n    }";
      }
      out << (loadings.empty() ? "}" : "\n  }");
    }

    /// Writes a line for each member or joint of an envelope.
    class EnvelopeLines
    {
    public:
      using Bounds = std::optional<Envelope::Bound> (Envelope::*)(std::size_t,
                                                                  std::size_t,
                                                                  Envelope::Side) const;

      explicit EnvelopeLines(const CombinedResults &results)
        : envelope(results.envelope)
      {
        for (const Loading &loading : results.combinations())
          names.push_back(one_line(loading.combination.name));
      }

      template <typename Part>
      void
      write(const std::vector<Part> &parts,
            const std::size_t n_quantities,
            std::string (*name_of)(std::size_t),
            const Bounds bounds,
            std::ostream &out) const
      {
        std::vector<std::string> keys;
        for (std::size_t q = 0; q < n_quantities; ++q)
          keys.push_back(name_of(q));
        constexpr std::size_t batch_size = 4096;
        out << '{';
        for (std::size_t first = 0; first < parts.size(); first += batch_size)
        {
          std::vector<std::string> lines(std::min(batch_size, parts.size() - first));
          for_each_index(lines.size(), 128,
                         [&](const std::size_t i) { lines[i] = fields(first + i, keys, bounds); });
          for (std::size_t i = 0; i < lines.size(); ++i)
            out << (first + i == 0 ? "\n      " : ",\n      ") << one_line(parts[first + i].name)
                << ": {" << lines[i] << '}';
        }
        out << (parts.empty() ? "}" : "\n    }");
      }

    private:
      std::string
      fields(const std::size_t part,
             const std::vector<std::string> &keys,
             const Bounds bounds) const
      {
        fmt::memory_buffer text;
        const fmt::appender end(text);
        for (std::size_t q = 0; q < keys.size(); ++q)
        {
          if (!(envelope.*bounds)(part, q, Envelope::greatest))
            continue;
          fmt::format_to(end, FMT_COMPILE("{}\"{}\": {{"), q == 0 ? "" : ", ", keys[q]);
          for (const Envelope::Side side : Envelope::sides)
            if (const std::optional<Envelope::Bound> bound = (envelope.*bounds)(part, q, side))
            {
              const bool is_least = side == Envelope::least;
              fmt::format_to(end, FMT_COMPILE(R"("{}": {{"value": {}, "combination": {})"),
                             is_least ? "min" : "max", bound->value, names[bound->combination]);
              if (bounds == &Envelope::of_member)
                fmt::format_to(end, FMT_COMPILE(", \"at\": {}"), bound->at);
              text.append(std::string_view(is_least ? "}, " : "}}"));
            }
        }
        return fmt::to_string(text);
      }

      const Envelope &envelope;
      std::vector<std::string> names;
    };

    void
    write_envelope(const Model &model, const CombinedResults &results, std::ostream &out)
    {
      Json json = {{"left_out", Json::array()}};
      for (const Loading &loading : results.combinations())
        if (!loading.is_solved())
          json["left_out"].push_back(loading.combination.name);
      if (const Loading *worst = results.least_stable())
        json["buckling_factor"] = {{"value", worst->outcome.buckling_factors[0]},
                                   {"combination", worst->combination.name}};
      if (const Loading *worst = results.most_displaced();
          worst != nullptr && results.has_envelope())
      {
        json["largest_displacement"] = brief_results(*worst, model)["largest_displacement"];
        json["largest_displacement"]["combination"] = worst->combination.name;
      }
      out << '{' << indented_fields(json, "    ");
      if (results.has_envelope())
      {
        const EnvelopeLines lines(results);
        lines.write(model.joints, Envelope::n_joint_quantities, Envelope::joint_quantity_name,
                    &Envelope::of_joint, out << ",\n    \"joints\": ");
        lines.write(model.members, Envelope::n_member_quantities, Envelope::member_quantity_name,
                    &Envelope::of_member, out << ",\n    \"members\": ");
      }
      out << "\n  }";
    }
  } // namespace

  void
  write_combined_json(const Model &model,
                      const std::vector<Finding> &findings,
                      const CombinedResults &results,
                      const RunRecord &record,
                      const std::filesystem::path &directory,
                      std::ostream &out)
  {
    Outcome sum = results.basis;
    for (const Loading &loading : results.loadings)
    {
      sum.iterations += loading.outcome.iterations;
      sum.factorizations += loading.outcome.factorizations;
      sum.solve_seconds += loading.outcome.solve_seconds;
    }
    Json json = {
      {"format", 1},
      {"converged",
       record.error.empty() && std::ranges::all_of(results.loadings, &Loading::is_solved)},
      {"iterations", sum.iterations},
      {"factorizations", sum.factorizations},
      {"seconds",
       {{"total", record.total_seconds}, {"solve", sum.solve_seconds + record.section_seconds}}},
      {"warnings", record.warnings}};
    if (!record.error.empty())
      json["error"] = record.error;
    add_finding_fields(findings, model, json);
    add_section_fields(model, json);
    out << open_text_of(json);

    const std::span<const Loading> combinations = results.combinations();
    write_loadings(combinations, model, directory, out << ",\n  \"combinations\": ");
    write_loadings(std::span(results.loadings).subspan(combinations.size()), model, directory,
                   out << ",\n  \"cases\": ");
    write_envelope(model, results, out << ",\n  \"envelope\": ");
    out << "\n}\n";
  }
} // namespace Tenon::internal
