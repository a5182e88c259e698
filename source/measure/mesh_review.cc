#include "base/collective.h"
#include "base/threads.h"
#include "body/beam/track.h"
#include "measure/mesh_review.h"
#include "model/automatic_mesh.h"
#include "structure/heating.h"
#include "structure/sliding.h"

namespace Tenon::internal
{
  namespace
  {
    /// The error that a member's slope may have, relative to its deformation. The error of the
    /// displacement is about a third of that.
    constexpr double allowed_shape_error = 3e-3;

    /// The relative error of a member's stiffness, or of a buckling factor, above which an
    /// automatic mesh is refined, and that above which a mesh is reported as coarse.
    constexpr double allowed_stiffness_error = 2.5e-4;
    constexpr double coarse_stiffness_error = 2e-2;

    /// The same two bounds for the shape of a buckling wave. An error e in that shape causes one of
    /// 2 e^2 in the buckling factor.
    constexpr double allowed_wave_error = 0.011;
    constexpr double coarse_wave_error = 0.1;

    /// Once any member must be refined, so is each whose error exceeds this share of what is
    /// allowed, since it would soon force another solve.
    constexpr double anticipated_excess = 0.25;

    /// Once any beam must follow its yielding, so does each that has this share of its yield
    /// stress.
    constexpr double anticipated_utilization = 0.8;

    /// The bounds on Beam::overload(), which raises a collapse load by at most as much.
    constexpr double allowed_overload = 5e-3;
    constexpr double coarse_overload = 2e-2;

    /// The track_excess() above which a mesh is reported as coarse.
    constexpr double coarse_track_excess = 15;

    /// The scaled displacements that count as round-off, and at which a solution is taken to be
    /// linear.
    constexpr double round_off = 1e-15;
    constexpr double linear_size = 1e-20;

    /// The error in a linear solution of that size which is not worth a finer mesh.
    constexpr double negligible_linear_error = 1e-6 * linear_size;

    /**
     * Return the deformation against which a member's errors are measured. A member that deforms
     * much less than the structure may be less accurate, but at most sevenfold, since its stiffness
     * still decides how the forces are shared. Errors up to the @p negligible one never count.
     */
    double
    reference_for(const BeamError &error, const double magnitude, const double negligible)
    {
      const double own = std::min(error.deformation, 1.);
      const double whole = std::min(magnitude, 1.);
      return std::max({own, std::min(whole / 10, 7 * own), negligible / allowed_shape_error});
    }

    /// Return the part of the deformation that is wrong, if the energy has the given error.
    double
    wrong_deformation(const BeamError &error, const double wrong_energy)
    {
      return wrong_energy > 0 ? std::min(error.deformation, 1.) * wrong_energy /
                                  (std::abs(error.energy) + wrong_energy) :
                                0;
    }

    /// Return the error of a member's stiffness as a multiple of what is allowed.
    double
    stiffness_excess(const BeamError &error, const double reference)
    {
      return (wrong_deformation(error, error.bending_energy + error.layer_energy) +
              error.of_twist) /
             (allowed_stiffness_error * reference);
    }

    bool
    is_too_stiff(const BeamError &error, const double reference)
    {
      return wrong_deformation(error, error.bending_energy) > coarse_stiffness_error * reference;
    }
  } // namespace

  MeshReview::MeshReview(const Structure &structure)
    : structure(structure)
  {
    const PlacedCell *cell = structure.cells.data();
    for (const PlacedBody &placed : structure.member_bodies())
    {
      const PlacedCell *first_cell = std::exchange(cell, cell + placed.body->n_cells());
      const auto *beam = dynamic_cast<const Beam *>(placed.body.get());
      const MemberGeometry &geometry = structure.geometries[placed.part];
      const bool is_automatic = structure.model.members[placed.part].refinement != Refinement::none;

      // With a nonlinear material an estimate costs as much as an iteration, which is wasted on a
      // fine mesh that cannot change.
      const bool is_wasted = !is_automatic && !geometry.section->mesh->is_linear() &&
                             geometry.degree * geometry.n_elements > 8;
      if (beam == nullptr || geometry.formulation == Formulation::displacement || is_wasted)
        continue;
      const SectionLaw &law = beam->first_law();
      beams.push_back({&placed, beam, &estimators.try_emplace(&law, geometry, law).first->second,
                       first_cell, is_automatic});
    }
  }

  std::vector<Beam::CellFields>
  MeshReview::Candidate::fields_of(const std::vector<double> &values, const double scale) const
  {
    const VectorXd own =
      scale * as_vector(values).segment(first_cell->local_dofs[0], beam->n_dofs());
    return without_kinks(beam->fields({own.data(), beam->n_dofs()}, {}, {}, 0));
  }

  std::vector<Beam::CellFields>
  MeshReview::Candidate::fields_of(const State &linear, const double scale) const
  {
    const VectorXd own =
      scale * as_vector(linear.values).segment(first_cell->local_dofs[0], beam->n_dofs());
    return without_kinks(beam->fields({own.data(), beam->n_dofs()}, {},
                                      scaled(heating_of(*placed, linear), scale),
                                      scale * linear.instant.constant_factor));
  }

  std::vector<Beam::CellFields>
  MeshReview::Candidate::fields_in(const State &state, const std::vector<double> &values) const
  {
    return without_kinks(beam->fields(std::span(values).subspan(first_cell->local_dofs[0]), {},
                                      heating_of(*placed, state), state.instant.constant_factor));
  }

  std::vector<Beam::CellFields>
  MeshReview::Candidate::without_kinks(std::vector<Beam::CellFields> fields) const
  {
    for (const SlidingLoad &load : sliding_loads)
      if (const auto holding =
            std::ranges::find_if(fields, [&](const Beam::CellFields &own)
                                 { return own.cell->start < load.s && load.s < own.cell->end; });
          holding != fields.end() && fields.size() > 1)
        fields.erase(holding);
    return fields;
  }

  void
  MeshReview::add_sliding(const State &state)
  {
    for (Candidate &candidate : beams)
    {
      candidate.sliding_loads = sliding_loads_on(*candidate.placed, state);
      if (candidate.sliding_loads.empty())
        continue;
      const std::span<const double> values =
        std::span(state.values).subspan(candidate.first_cell->local_dofs[0]);
      const double excess =
        track_excess(*candidate.beam, candidate.sliding_loads, values,
                     candidate.beam->fields(values, {}, heating_of(*candidate.placed, state),
                                            state.instant.constant_factor));
      candidate.excess = std::max(candidate.excess, excess);
      candidate.is_coarse = candidate.is_coarse || excess > coarse_track_excess;
    }
  }

  double
  MeshReview::scale_to_linear(const State &linear) const
  {
    const double size =
      std::max(structure.largest_scaled(linear.values), largest_free_strain(linear));
    return linear.magnification * size > 1e-3 * round_off ? linear_size / size : 0;
  }

  void
  MeshReview::add_state(const State &state, const double magnitude, const double tolerance)
  {
    add_sliding(state);
    collectively(
      structure.communicator,
      [&]
      {
        for_each_index(
          beams.size(), 16,
          [&](const std::size_t b)
          {
            Candidate &candidate = beams[b];
            if (candidate.has_yielded)
              return;
            const std::vector<Beam::CellFields> fields =
              candidate.without_kinks(candidate.beam->fields(
                std::span(state.values).subspan(candidate.first_cell->local_dofs[0]),
                std::span(state.cell_variables).subspan(candidate.first_cell->first_variable),
                heating_of(*candidate.placed, state), state.instant.constant_factor));
            const BeamError error = candidate.estimator->error_of(fields, fields, 1);
            const double waves = candidate.estimator->wave_error(fields, 1);
            const double reference = reference_for(
              error, magnitude, std::max(tolerance, 1e-7) * std::min(magnitude, 1.) + round_off);
            candidate.excess = std::max({candidate.excess, waves / allowed_wave_error,
                                         stiffness_excess(error, reference),
                                         error.of_shape / (allowed_shape_error * reference)});
            candidate.is_coarse =
              candidate.is_coarse || waves > coarse_wave_error || is_too_stiff(error, reference);
          });
      });
  }

  void
  MeshReview::add_yielding(const State &state)
  {
    const auto judge = [&](const std::size_t b)
    {
      Candidate &candidate = beams[b];
      const Beam &beam = *candidate.beam;
      if (!beam.follows_yielding())
      {
        if (beam.can_yield())
          candidate.utilization =
            beam.utilization(state.values_of(*candidate.placed), 1, anticipated_utilization);
        return;
      }
      for (const PlacedCell &cell : std::span(candidate.first_cell, beam.n_cells()))
        if (const std::optional<double> overload =
              beam.overload(cell.index, state.history_of(cell), state.history_if_accepted(cell)))
        {
          candidate.has_yielded = true;
          candidate.excess = std::max(candidate.excess, *overload / allowed_overload);
          candidate.is_coarse = candidate.is_coarse || *overload > coarse_overload;
        }
    };
    if (structure.can_yield)
      collectively(structure.communicator, [&] { for_each_index(beams.size(), 16, judge); });
  }

  void
  MeshReview::add_first_order(const State &state)
  {
    add_sliding(state);
    const double scale = scale_to_linear(state);
    if (scale == 0)
      return;
    const auto judge = [&](const std::size_t b)
    {
      Candidate &candidate = beams[b];
      const std::vector<Beam::CellFields> fields = candidate.fields_of(state, scale);
      const BeamError error = candidate.estimator->error_of(fields, fields, 0);
      const double reference = reference_for(error, linear_size, negligible_linear_error);
      candidate.excess = std::max({candidate.excess, stiffness_excess(error, reference),
                                   error.of_shape / (allowed_shape_error * reference)});
      candidate.is_coarse = candidate.is_coarse || is_too_stiff(error, reference);
    };
    collectively(structure.communicator, [&] { for_each_index(beams.size(), 16, judge); });
  }

  void
  MeshReview::add_coarse_members(const std::vector<unsigned int> &members)
  {
    const std::set<unsigned int> coarse(members.begin(), members.end());
    for (Candidate &candidate : beams)
      if (coarse.contains(candidate.placed->part))
        candidate.excess = std::max(candidate.excess, 2.);
  }

  void
  MeshReview::add_stresses(const State &linear, const double factor)
  {
    add_sliding(linear);
    const double scale = scale_to_linear(linear);
    if (scale == 0)
      return;
    for (Candidate &candidate : beams)
    {
      const std::vector<Beam::CellFields> fields = candidate.fields_of(linear, scale);
      const BeamError error = candidate.estimator->error_of(fields, fields, 0);
      const double waves = candidate.estimator->wave_error(fields, factor / scale);
      const double reference = reference_for(error, linear_size, negligible_linear_error);

      // A coarse mesh overrates the factor, so its waves do not tell how fine a mesh must be.
      candidate.excess = std::max({candidate.excess, std::min(waves / allowed_wave_error, 2.),
                                   stiffness_excess(error, reference)});
      candidate.is_coarse =
        candidate.is_coarse || waves > coarse_wave_error || is_too_stiff(error, reference);
    }
  }

  void
  MeshReview::add_mode(const std::vector<double> &mode, const State &linear, const double factor)
  {
    add_sliding(linear);
    const double mode_scale = linear_size / structure.largest_scaled(mode);
    const double scale = scale_to_linear(linear);
    if (scale == 0)
      return;
    std::vector<BeamError> errors;
    errors.reserve(beams.size());
    for (const Candidate &candidate : beams)
      errors.push_back(candidate.estimator->error_of(
        candidate.fields_of(mode, mode_scale), candidate.fields_of(linear, scale), factor / scale));
    judge_mode(errors, linear_size);
  }

  void
  MeshReview::add_waves(const State &state,
                        const double square,
                        const std::optional<unsigned int> most_elements)
  {
    // A frequency has half the error of its square. A coarse mesh overrates it, so its waves do not
    // tell how fine a mesh must be.
    constexpr double allowed = 1.5 * allowed_wave_error;
    constexpr double largest_excess = 30;
    for (Candidate &candidate : beams)
      if (const MemberGeometry &geometry = structure.geometries[candidate.placed->part];
          !most_elements || (candidate.is_automatic && 2 * geometry.n_elements <= *most_elements))
      {
        const double error = vibration_error(*candidate.beam, geometry,
                                             candidate.fields_in(state, state.values), square);
        candidate.excess =
          std::max(candidate.excess, std::min(error / allowed, most_elements ? 2 : largest_excess));
        candidate.is_coarse =
          candidate.is_coarse || (!most_elements && error > 2 * coarse_wave_error);
      }
  }

  void
  MeshReview::add_vibration(const std::vector<double> &mode, const State &state)
  {
    add_sliding(state);

    // The fields of the mode are a difference, which is small enough to be linear.
    constexpr double size = 1e-9;
    std::vector<double> moved = state.values;
    VectorXd::Map(moved.data(), length_of(moved)) +=
      size / structure.largest_scaled(mode) * as_vector(mode);

    std::vector<BeamError> errors(beams.size());
    for_each_index(
      beams.size(), 16,
      [&](const std::size_t b)
      {
        const std::vector<Beam::CellFields> stressed = beams[b].fields_in(state, state.values);
        const std::vector<Beam::CellFields> turned = beams[b].fields_in(state, moved);
        std::vector<Beam::CellFields> fields;
        for (std::size_t c = 0; c < turned.size(); ++c)
          fields.push_back({turned[c].cell, stressed[c].vectors,
                            turned[c].strains - stressed[c].strains,
                            turned[c].defects - stressed[c].defects,
                            turned[c].resultants - stressed[c].resultants});
        errors[b] = beams[b].estimator->error_of(fields, stressed, 1);

        // A taut member stores most of its energy in its tension, which does not show in these
        // fields.
        const BeamStrains &strains = beams[b].beam->first_law().strains.beam_strains;
        const Index tangent = strains.derivative(0);
        for (std::size_t c = 0; c < fields.size(); ++c)
          errors[b].energy +=
            fields[c].cell->length() *
            (turned[c].vectors - stressed[c].vectors)
              .middleRows<3>(3 * tangent)
              .colwise()
              .squaredNorm()
              .cwiseProduct(
                stressed[c].resultants.row(strains.between(tangent, tangent)).cwiseMax(0))
              .dot(fields[c].cell->unit->weights);
      });
    judge_mode(errors, size);
  }

  void
  MeshReview::judge_mode(const std::vector<BeamError> &errors, const double size)
  {
    double energy = 0;
    for (const BeamError &error : errors)
      energy += error.energy;

    // Half of the allowed error is granted to each member in proportion to its own energy, and the
    // other half is shared equally among the parts.
    const double share = dealii::Utilities::MPI::sum(energy, structure.communicator) /
                         static_cast<double>(structure.model.n_parts());
    for (std::size_t i = 0; i < beams.size(); ++i)
      if (const BeamError &error = errors[i];
          beams[i].is_automatic && error.deformation > 1e-6 * size)
        beams[i].excess =
          std::max(beams[i].excess, (error.bending_energy + error.layer_energy) /
                                      (allowed_stiffness_error / 2 * (error.energy + share)));
  }

  MeshReview::Verdict
  MeshReview::verdict() const
  {
    std::vector<Numbered<MemberMesh>> finer;
    bool must_refine = false;
    bool starts_yielding = false;
    for (const Candidate &candidate : beams)
    {
      const unsigned int member = candidate.placed->part;
      const MemberGeometry &geometry = structure.geometries[member];
      const Refinement refinement = structure.model.members[member].refinement;
      std::optional<MemberMesh> mesh;
      if (candidate.has_yielded ? candidate.excess > 1 : candidate.excess > anticipated_excess)
        mesh = candidate.has_yielded ? finer_yielding_mesh(geometry, refinement) :
                                       finer_mesh(geometry, refinement, candidate.excess);
      must_refine = must_refine || (mesh && candidate.excess > 1);
      starts_yielding = starts_yielding || candidate.utilization > 1;

      // Beyond its yield stress, a beam's elastic solution says nothing about its mesh.
      if (candidate.utilization > anticipated_utilization)
        mesh = yielding_mesh(geometry,
                             candidate.utilization > 1 ? mesh_of(geometry) :
                                                         mesh.value_or(mesh_of(geometry)),
                             refinement);
      if (mesh)
        finer.push_back({member, *mesh});
    }
    starts_yielding = dealii::Utilities::MPI::logical_or(starts_yielding, structure.communicator);
    if (!starts_yielding &&
        !dealii::Utilities::MPI::logical_or(must_refine, structure.communicator))
      return {{}, coarse_members()};
    std::vector<MemberMesh> meshes = structure.meshes();
    for (const auto &[member, mesh] : concatenate(structure.communicator, finer))
      meshes[member] = mesh;
    return {meshes, {}, starts_yielding};
  }

  std::vector<unsigned int>
  MeshReview::coarse_members() const
  {
    std::vector<unsigned int> coarse;
    for (const Candidate &candidate : beams)
      if (candidate.is_coarse)
        coarse.push_back(candidate.placed->part);
    return concatenate(structure.communicator, coarse);
  }
} // namespace Tenon::internal
