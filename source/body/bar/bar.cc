// The mechanics of a bar. What it shows of itself is in bar_sampling.cc.

#include <tenon/base/parameter_set.h>

#include "body/bar/bar.h"
#include "body/cell_mass.h"
#include "section/law/section_law.h"

#include <numbers>

namespace Tenon::internal
{
  namespace
  {
    Vector3
    change_of_chord(const std::span<const double> u)
    {
      AssertDimension(u.size(), 6);
      return Vector3({u[3] - u[0], u[4] - u[1], u[5] - u[2]});
    }

    /// The lag of the strain less that of the plastic one.
    double
    elastic_lag(const Body::CellStep &step)
    {
      return step.lag[0] - (step.lag.size() > 1 ? step.lag[1] : 0);
    }
  } // namespace

  Bar::Bar(const MemberGeometry &geometry, const int sign)
    : axis(geometry.axis)
    , section(geometry.section)
    , sign(sign)
    , pretension(geometry.pretension)
    , added_mass(geometry.added_mass)
    , chord(axis.position(axis.length()) - axis.position(0))
    , axial_rigidity(laws_of(*section)->mode_products(0, 0))
  {
    for (const SectionMesh::Cell &cell : section->mesh->cells)
      if (const double expansion = cell.region->filling.material->thermal_expansion; expansion != 0)
        mean_expansion += expansion * cell.region->axial_modulus * cell.area() / axial_rigidity;
    if (section->mesh->can_yield())
      fibre = FibreMaterial::of(section->mesh->regions[0]->inelastic);
  }

  DofIndex
  Bar::n_dofs() const
  {
    return 6;
  }

  dealii::IndexSet
  Bar::locally_owned_dofs() const
  {
    return dealii::complete_index_set(n_dofs());
  }

  double
  Bar::dof_scale(const DofIndex /*dof*/) const
  {
    return axis.length();
  }

  unsigned int
  Bar::n_cells() const
  {
    return 1;
  }

  std::vector<DofIndex>
  Bar::cell_dofs(const unsigned int /*cell*/) const
  {
    return {0, 1, 2, 3, 4, 5};
  }

  std::size_t
  Bar::n_cell_variables(const unsigned int /*cell*/) const
  {
    return fibre ? 2 : 1;
  }

  std::size_t
  Bar::n_cell_history(const unsigned int /*cell*/) const
  {
    return place_of_flow() + (fibre ? 1 + fibre->n_history : 0);
  }

  double
  Bar::thermal_expansion() const
  {
    return largest_thermal_expansion(*section->mesh);
  }

  Vector3
  Bar::direction(const std::span<const double> displacement) const
  {
    const Vector3 present = chord + change_of_chord(displacement);
    return present / present.norm();
  }

  double
  Bar::strain(const std::span<const double> displacement) const
  {
    const Vector3 change = change_of_chord(displacement);
    return (2 * chord + change) * change /
           (chord.norm() * (chord.norm() + (chord + change).norm()));
  }

  double
  Bar::free_strain(const Heating &heating, const double constant_factor) const
  {
    double integral = 0;
    for (const Heating::Term &term : heating.terms)
      integral += term.rise * (term.end - term.start) * std::midpoint(term.taper[0], term.taper[1]);
    return mean_expansion * integral / axis.length() -
           constant_factor * pretension / axial_rigidity;
  }

  GapSetting
  Bar::gap_in(const CellInput &input) const
  {
    return is_one_way() && !input.history.empty() ? GapSetting::read(input.history, false) :
                                                    GapSetting();
  }

  double
  Bar::force_at(const double strain, const CellInput &input) const
  {
    const GapSetting gap = gap_in(input);
    const double factor = input.instant.constant_factor;
    return gap.is_open ? 0 :
                         axial_rigidity * (strain - free_strain(input.heating, factor) +
                                           sign * factor * gap.held_at / chord.norm());
  }

  std::array<double, 2>
  Bar::force_over_step(const double strain, const CellInput &input) const
  {
    const StepWeights &weights = input.step->weights;
    const double start = this->strain(input.step->start) - accepted_flow(input.history);
    if (!is_one_way())
      return {force_at(std::lerp(start, strain, weights.end()) - elastic_lag(*input.step), input),
              weights.end() * axial_rigidity};

    const GapSetting gap = GapSetting::read(input.history, false);
    if (gap.held_at > 0)
      return {force_at(strain, input), axial_rigidity};

    // For the strains a and b by which the bar is taut at the two ends, the mean force does the
    // work E A L (b^2 - a^2) / 2. That also holds for a step in which it goes slack or comes taut.
    const double free = free_strain(input.heating, input.instant.constant_factor);
    const double before = sign * (start - free);
    const double after = sign * (strain - free);
    const double a = std::max(before, 0.);
    if (!gap.is_open && before >= 0)
      return {sign * axial_rigidity * ((a + after) / 2 + weights.viscosity * (after - a)),
              axial_rigidity * (0.5 + weights.viscosity)};
    const double b = gap.is_open ? 0 : std::max(after, 0.);
    if (a == b)
      return {0, 0};
    const double change = (gap.is_open ? std::min(after, 0.) : after) - before;
    const double mean = (b * b - a * a) / (2 * change);
    return {sign * axial_rigidity * (mean + weights.viscosity * (b - a)),
            axial_rigidity * ((b - mean) / change + (b > 0 ? weights.viscosity : 0))};
  }

  bool
  Bar::follows_time_steps() const
  {
    return true;
  }

  EnergyTerms
  Bar::energy(const CellInput &input) const
  {
    const double free = free_strain(input.heating, input.instant.constant_factor);
    const auto bearing = [&](const double total)
    { return sign * (total - free) < 0 ? 0 : total - free; };
    const double stiffness = axial_rigidity * chord.norm();
    const double flow = flow_at(strain(input.displacement), input).strain;
    const double end = strain(input.displacement) - flow;
    EnergyTerms terms{stiffness * std::pow(bearing(end), 2) / 2};
    if (input.step == nullptr)
      return terms;

    const double start = strain(input.step->start) - accepted_flow(input.history);
    terms.dissipated =
      force_over_step(end, input)[0] * chord.norm() * (flow - accepted_flow(input.history));
    if (is_one_way())
      terms.dissipated +=
        stiffness * input.step->weights.viscosity * (bearing(end) - bearing(start)) * (end - start);
    else
      terms += {0, stiffness * std::pow(end - start, 2),
                stiffness * elastic_lag(*input.step) * (end - start)};
    return terms;
  }

  GapReading
  Bar::read_gap(const CellInput &input) const
  {
    const double present =
      strain(input.displacement) - flow_at(strain(input.displacement), input).strain;
    return {sign * chord.norm() *
              (free_strain(input.heating, input.instant.constant_factor) - present),
            sign * force_at(present, input)};
  }

  void
  Bar::assemble_cell(const unsigned int cell,
                     const std::span<const double> displacement,
                     const std::span<double> variables,
                     std::any &scratch,
                     CopyData &copy) const
  {
    CellOutput output{copy, variables};
    evaluate_cell({cell, displacement}, scratch, output);
  }

  void
  Bar::evaluate_cell(const CellInput &input, std::any & /*scratch*/, CellOutput &output) const
  {
    // With the direction n, the force on the end is N n. Its derivative by the chord is
    // (E A / L) n n^T + (N / l) (I - n n^T), where N is taken at the predicted strain.
    Vector3 n = direction(input.displacement);
    const double present = strain(input.displacement);
    double length = (1 + present) * chord.norm();
    const Flow flow = flow_at(output.variables[0], input,
                              input.keeps_history ? output.history : std::span<double>());
    if (fibre)
      output.variables[1] = flow.strain;
    const double predicted = output.variables[0] - flow.strain;
    const double elastic = present - flow.strain - flow.slope * (present - output.variables[0]);
    double force = force_at(elastic, input);
    double along = gap_in(input).is_open ? 0 : (1 - flow.slope) * axial_rigidity / chord.norm();
    double across = force_at(predicted, input) / length;
    if (input.step != nullptr)
    {
      // With this n, the change of the length is exactly n times that of the chord.
      const Vector3 start = chord + change_of_chord(input.step->start);
      n = (length * n + start) / (length + start.norm());
      length = (length + start.norm()) / 2;
      const std::array<double, 2> mean = force_over_step(elastic, input);
      force = mean[0];
      along = (1 - flow.slope) * mean[1] / chord.norm();
      across = force_over_step(predicted, input)[0] / (2 * length);
    }
    for (unsigned int i = 0; i < 6; ++i)
    {
      output.copy.internal_force[i] = (i < 3 ? -force : force) * n[i % 3];
      for (unsigned int j = 0; j < output.copy.tangent.n(); ++j)
        output.copy.tangent(i, j) =
          (i / 3 == j / 3 ? 1 : -1) *
          ((along - across) * n[i % 3] * n[j % 3] + (i % 3 == j % 3 ? across : 0));
    }
  }

  void
  Bar::predict_variables(const unsigned int /*cell*/,
                         const std::span<const double> displacement,
                         const std::span<const double> increment,
                         const std::span<double> variables) const
  {
    variables[0] =
      strain(displacement) + direction(displacement) * change_of_chord(increment) / chord.norm();
  }

  Body::Condition
  Bar::inspect_cell(const unsigned int /*cell*/, const std::span<const double> displacement) const
  {
    // A bar that has shrunk to nothing has no direction. Only a slack one can come near that.
    constexpr double shortest = 1e-6;
    return 1 + strain(displacement) > shortest ? Condition::sound : Condition::inverted;
  }

  SectionWeights
  Bar::section_weights(const double s) const
  {
    const DofIndex first = s < axis.length() / 2 ? 0 : 3;
    SectionWeights end;
    end.moments = section->mesh->weighted_moments();
    end.nodes.push_back({{first, first + 1, first + 2}, end.moments[0], Vector3({1, 0, 0})});
    return end;
  }

  std::vector<LoadPoint>
  Bar::load_points(const unsigned int /*cell*/, const double start, const double end) const
  {
    std::vector<LoadPoint> points;
    for (const double side : {-1., 1.})
    {
      const double s = std::lerp(start, end, 0.5 + side * std::numbers::inv_sqrt3 / 2);
      const double weight = start == end ? 0.5 : (end - start) / 2;
      const double share = s / axis.length();
      points.push_back({s,
                        {{0, Vector3({weight * (1 - share), 0, 0}), {}},
                         {1, Vector3({weight * share, 0, 0}), {}}}});
    }
    return points;
  }

  std::vector<Body::LinearFields>
  Bar::linear_fields(const unsigned int /*cell*/) const
  {
    return {{{0, 1, 2}, 1, axis.position(0)}, {{3, 4, 5}, 1, axis.position(axis.length())}};
  }

  double
  Bar::mass_per_length() const
  {
    return laws_of(*section)->masses({})[0] + added_mass;
  }

  std::vector<double>
  Bar::weight(const unsigned int /*cell*/, const Vector3 &gravity) const
  {
    const Vector3 half = mass_per_length() * axis.length() / 2 * gravity;
    return {half[0], half[1], half[2], half[0], half[1], half[2]};
  }

  dealii::FullMatrix<double>
  Bar::mass(const unsigned int /*cell*/) const
  {
    return mass_of_vectors(mass_per_length() * axis.length() / 6 * MatrixXd{{2, 1}, {1, 2}});
  }

  /// The plugin "bar".
  class BarType : public BodyType
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add_choice("Carries", carries, {"both", "tension", "compression"},
                            "The axial forces that it can have. It goes slack under any other.");
    }

    double
    cost(const MemberGeometry & /*geometry*/) const override
    {
      return 1;
    }

    bool
    restrains_warping() const override
    {
      return false;
    }

    std::unique_ptr<MemberBody>
    create(const MemberGeometry &geometry, MPI_Comm /*communicator*/) const override
    {
      return std::make_unique<Bar>(geometry, carries == Carries::both    ? 0 :
                                             carries == Carries::tension ? 1 :
                                                                           -1);
    }

  private:
    enum class Carries
    {
      both,
      tension,
      compression
    };

    Carries carries = Carries::both;
  };

  TENON_REGISTER_PLUGIN(BodyType,
                        BarType,
                        "bar",
                        "A straight member with an axial force only, pinned at both ends.");

  bool
  is_bar(const BodyType &type)
  {
    return dynamic_cast<const BarType *>(&type) != nullptr;
  }
} // namespace Tenon::internal
