#include <tenon/base/parameter_set.h>

#include "analysis/inertial_analysis.h"

#include <fmt/format.h>

#include <numbers>

namespace Tenon::internal
{
  /// Reports the peak response to an earthquake from its spectrum, by the complete quadratic
  /// combination of the modes.
  class SpectrumAnalysis : public InertialAnalysis
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters
        .add_custom(
          "Spectrum",
          "The pseudo-acceleration as a function of the period t, as in table(t, 0,2, 0.15,5, "
          "0.5,5, 4,0.6).",
          [this](const std::string &text) { spectrum = function_of_t(spectrum_text = text); },
          [this] { return spectrum_text; })
        .required();
      parameters
        .add_custom(
          "Direction", "That in which the ground moves: x, y, z or a vector of any length.",
          [this](const std::string &text) { read_direction(text); },
          [this] { return print_value(direction); })
        .required();
      parameters
        .add(
          "Damping ratio", damping,
          "That of all modes, which decides how they correlate. It does not change the Spectrum.")
        .at_least(0)
        .below(1);
      parameters
        .add("Modes", n_modes,
             "How many of the lowest modes are combined. By default as many as have 95 % of the "
             "mass that can move.")
        .at_least(1)
        .at_most(most_modes);
    }

    void
    check(const Path &path) const override
    {
      InertialAnalysis::check(path);
      if (const std::optional<Plane> &plane = path.model().plane;
          plane && direction[normal_of(*plane)] != 0)
        throw InputError("The Direction of the spectrum lies out of the model's Plane.");
    }

    void
    run(Path &path) const override
    {
      path.find_equilibrium();
      const double mass = movable_mass(path);
      VibrationModes found;
      double share = 0;
      unsigned int n = n_modes.value_or(12);
      for (;; n = std::min(2 * n, most_automatic_modes))
      {
        found = path.find_vibration_modes(n);
        if (!found.modes.empty() && found.circular_frequencies[0] == 0)
          throw AnalysisError("The structure can move without strain, so it has no response to a "
                              "spectrum. Add a support, or remove a release.");
        share = 0;
        for (const Vector3 &participation : found.participations)
          share += std::pow(participation * direction, 2) / mass;
        if (n_modes || !(share < 0.95) || found.modes.size() < n || n == most_automatic_modes)
          break;
      }
      if (share < 0.9 && found.modes.size() >= n)
        path.log().warn(
          fmt::format("the {} modes have only {:.0f} % of the mass along the Direction, so the "
                      "forces are too low. Raise Modes until they have 90 %.",
                      found.modes.size(), 100 * share));

      std::vector<double> amplitudes;
      std::vector<double> correlations;
      for (std::size_t i = 0; i < found.modes.size(); ++i)
      {
        const double omega = found.circular_frequencies[i];
        const double period = 2 * std::numbers::pi / omega;
        const double acceleration = spectrum(period);
        if (!(acceleration >= 0 && std::isfinite(acceleration)))
          throw AnalysisError(fmt::format(
            "The Spectrum is {} at the period {:.4g}. It must be finite and not negative.",
            acceleration, period));
        amplitudes.push_back(found.participations[i] * direction * acceleration / (omega * omega));
        for (const double other : found.circular_frequencies)
          correlations.push_back(correlation(omega / other));
      }
      path.add_vibrations(found);
      path.combine_modes(found, amplitudes, correlations);
      path.report_step();
    }

  private:
    static constexpr unsigned int most_modes = 500;
    static constexpr unsigned int most_automatic_modes = 96;

    void
    read_direction(const std::string &text)
    {
      if (const std::size_t axis = std::string_view("xyzXYZ").find(text);
          text.size() == 1 && axis != std::string::npos)
        direction = dealii::Point<3>::unit_vector(axis % 3);
      else
        parse_value(text, direction);
      if (direction.norm() == 0)
        throw InputError("it must not be zero.");
      direction /= direction.norm();
    }

    /// A mass on a support moves with the ground, and so is in no mode.
    double
    movable_mass(const Path &path) const
    {
      double mass = path.mass();
      for (const Joint &joint : path.model().joints)
        for (unsigned int d = 0; d < 3; ++d)
          mass -= joint.fixed[d] && joint.support_axes.empty() ?
                    joint.mass * direction[d] * direction[d] :
                    0;
      return mass;
    }

    /// Der Kiureghian's coefficient for two modes of equal damping, whose frequencies have the
    /// ratio @p r.
    double
    correlation(const double r) const
    {
      if (std::abs(r - 1) < 1e-7)
        return 1;
      const double z = damping;
      return 8 * z * z * (1 + r) * std::pow(r, 1.5) /
             (std::pow(1 - r * r, 2) + 4 * z * z * r * (1 + r) * (1 + r));
    }

    std::string spectrum_text;
    std::function<double(double)> spectrum;
    Vector3 direction;
    double damping = 0.05;
    std::optional<unsigned int> n_modes;
  };

  TENON_REGISTER_PLUGIN(
    Analysis,
    SpectrumAnalysis,
    "spectrum",
    "The peak motions and forces in an earthquake, from a response spectrum and the modes.");
} // namespace Tenon::internal
