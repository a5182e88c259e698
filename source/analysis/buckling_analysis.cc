#include <tenon/analysis/analysis.h>
#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include <fmt/format.h>

namespace Tenon::internal
{
  /// Reports the lowest factors and modes of the linearized buckling problem.
  class BucklingAnalysis : public Analysis
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add("Modes", n_modes, "How many of the lowest positive factors are found.")
        .at_least(1)
        .at_most(500);
      parameters.add(
        "Constant cases", constant_cases,
        "Load cases that act in full, and that the buckling factor does not multiply.");
    }

    void
    check(const Path &path) const override
    {
      if (path.traits().is_path_dependent && path.traits().has_one_way_parts)
        throw InputError("With friction, which one-way parts bear depends on the path of the "
                         "loads, which a buckling analysis does not follow. Use \"arc length\".");
      if (!path.traits().is_proportional)
        throw InputError("A buckling factor multiplies all loads alike, but some are functions "
                         "of the load factor. Give their final values, or use \"arc length\".");

      // The model of one combination lacks the loads of the cases that only others have.
      std::vector<std::string> cases = path.loads().cases();
      for (const Combination &combination : path.model().combinations)
        for (const auto &[name, factor] : combination.factors)
          cases.push_back(name);
      for (const std::string &name : constant_cases)
        if (std::ranges::count(cases, name) == 0)
          throw InputError(fmt::format("Constant cases: there is no load case \"{}\".", name));
    }

    void
    run(Path &path) const override
    {
      // Beyond this strain, the deformation before buckling can no longer be left out.
      constexpr double largest_linear_strain = 0.05;

      if (!constant_cases.empty())
        path.apply(path.loads().with_constant(constant_cases));

      const Path::Traits traits = path.traits();
      Log &log = path.log();
      if (traits.is_path_dependent)
        log.warn("a buckling analysis takes all friction as sticking.");

      BucklingModes found = path.find_buckling_modes(n_modes);
      const PathPoint at_rest = path.present();
      for (std::size_t i = 0; i < found.factors.size(); ++i)
      {
        path.add_buckling_factor(found.factors[i]);
        path.add_mode(at_rest, std::move(found.modes[i]));
      }

      if (found.has_complex_factors)
        log.warn("some buckling factors are complex, and are left out.");
      if (!found.factors.empty() && found.largest_strain * found.factors[0] > largest_linear_strain)
        log.warn(fmt::format("strains reach {:.2g} at the first buckling factor, which is "
                             "beyond a linearized analysis. Use \"arc length\".",
                             found.largest_strain * found.factors[0]));
      if (found.factors.size() < n_modes)
        log.warn(fmt::format(
          "only {} of {} buckling factors were found: {}.", found.factors.size(), n_modes,
          traits.has_symmetric_tangent ?
            "under these loads, the structure has no more before its strains reach 1" :
            "the eigensolver may have missed some, since the tangent is unsymmetric"));
      if (!traits.has_conservative_loads)
        log.warn("some loads have no potential, so the structure may flutter below any "
                 "buckling factor. That takes a dynamic analysis.");
      path.report_step();
    }

    bool
    follows_path() const override
    {
      return false;
    }

  private:
    unsigned int n_modes = 3;
    std::vector<std::string> constant_cases;
  };

  TENON_REGISTER_PLUGIN(Analysis,
                        BucklingAnalysis,
                        "buckling",
                        "The factors on the loads at which the structure buckles, with the "
                        "stresses of a linear solution and no deformation before.");
} // namespace Tenon::internal
