#include <tenon/base/exceptions.h>
#include <tenon/simulation/state_view.h>

#include "body/beam/beam.h"
#include "body/beam/section_points.h"
#include "measure/measurements.h"
#include "measure/modes.h"
#include "measure/section_motion.h"
#include "path/path_context.h"
#include "structure/heating.h"
#include "structure/section_load.h"

namespace Tenon::internal
{
  /// What a StateView and its parts look at.
  struct ViewedState
  {
    const Structure &structure;
    const State &state;

    /// The mode that starts from the state, if one is viewed.
    const ModeShape *mode = nullptr;

    /// The structure at rest, moved by the mode times ModeShape::tiny. Motions are linear in the
    /// unknowns, and so small a multiple keeps the materials within their range.
    std::optional<State> moved_by_mode = {};
  };

  namespace
  {

    ViewedState
    present_state_of(const Simulation &simulation)
    {
      const EquilibriumPath &path = context_of(simulation).path;
      return {path.structure(), path.state()};
    }

    const std::vector<ModeShape> &
    mode_shapes_of(const Simulation &simulation)
    {
      return context_of(simulation).recorder.modes();
    }

    ViewedState
    viewed_mode(const std::vector<ModeShape> &modes, const unsigned int index)
    {
      if (index >= modes.size())
        throw Error(fmt::format("There is no mode with the index {}: the analysis has found {}.",
                                index, modes.size()));
      const ModeShape &mode = modes[index];
      State moved(mode.discretization());
      std::ranges::transform(mode.values, moved.values.begin(),
                             [&](const double value) { return mode.tiny * value; });
      return {mode.discretization(), mode.origin(), &mode, std::move(moved)};
    }

    const MemberGeometry &
    geometry_of_part(const Structure &structure, const unsigned int part)
    {
      if (part >= structure.geometries.size())
        throw Error(fmt::format("Only members have an axis, and the part {} is none.", part));
      return structure.geometries[part];
    }

    std::vector<double>
    arc_lengths_at(const MemberGeometry &geometry, std::vector<double> stations)
    {
      for (double &station : stations)
      {
        if (!(station >= 0 && station <= 1))
          throw Error(fmt::format("A station is a fraction of the member's length, so it cannot "
                                  "be {}.",
                                  station));
        station *= geometry.axis.length();
      }
      return stations;
    }

    /// Sample a body that offers nothing faster than one section at a time.
    std::vector<MaterialPoint>
    sample_one_by_one(const MemberBody &body,
                      const std::vector<double> &arc_lengths,
                      const std::vector<SectionMesh::Place> &places,
                      const DofValues &displacement)
    {
      std::vector<MaterialPoint> points;
      for (const double s : arc_lengths)
        for (const std::optional<MaterialPoint> &point :
             body.sample_section(s, places, displacement))
        {
          if (!point)
            throw Error("A body that is not distributed must sample every place of its section.");
          points.push_back(*point);
        }
      return points;
    }
  } // namespace
} // namespace Tenon::internal

namespace Tenon
{
  Matrix3
  SectionShift::turned(const Matrix3 &frame_at_rest) const
  {
    Eigen::Matrix<double, 3, 2> directors;
    for (unsigned int a = 0; a < 2; ++a)
      directors.col(a) = internal::to_eigen(Vector3(frame_at_rest[a] + direction_changes[a]));
    const Eigen::Matrix3d columns = internal::frame_of<double>(directors);
    Matrix3 frame;
    for (unsigned int d = 0; d < 3; ++d)
      frame[d] = internal::to_tensor(columns.col(d));
    return frame;
  }

  struct SectionProbe::Implementation
  {
    internal::SectionPoints &
    points_on(const std::shared_ptr<const SectionMesh> &mesh)
    {
      return points.try_emplace(mesh, *mesh, places).first->second;
    }

    std::vector<SectionMesh::Place> places;

    /// One section as drawn may have several meshes, which differ in their materials.
    std::map<std::shared_ptr<const SectionMesh>, internal::SectionPoints> points;
  };

  SectionProbe::SectionProbe(std::vector<SectionMesh::Place> places)
    : implementation(std::make_unique<Implementation>())
  {
    implementation->places = std::move(places);
  }

  SectionProbe::SectionProbe(SectionProbe &&other) noexcept = default;
  SectionProbe &SectionProbe::operator=(SectionProbe &&other) noexcept = default;
  SectionProbe::~SectionProbe() = default;

  const std::vector<SectionMesh::Place> &
  SectionProbe::places() const
  {
    return implementation->places;
  }

  PartView::PartView(std::shared_ptr<const internal::ViewedState> viewed,
                     const internal::PlacedBody &placed)
    : viewed(std::move(viewed))
    , placed(&placed)
  {
  }

  unsigned int
  PartView::index() const
  {
    return placed->part;
  }

  bool
  PartView::is_distributed() const
  {
    const std::vector<Member> &members = viewed->structure.model.members;
    return index() >= members.size() || members[index()].body_type().is_distributed();
  }

  bool
  PartView::is_owned() const
  {
    return placed->is_owned;
  }

  bool
  PartView::is_beam() const
  {
    return dynamic_cast<const internal::Beam *>(&body()) != nullptr;
  }

  const Body &
  PartView::body() const
  {
    return *placed->body;
  }

  DofValues
  PartView::unknowns() const
  {
    if (viewed->mode != nullptr)
      return viewed->mode->values_of(*placed);
    const DofValues values = viewed->state.values_of(*placed);
    const double factor = viewed->state.magnification_of(*placed);
    DofValues magnified = [values, factor](const DofIndex dof) { return factor * values(dof); };
    magnified.heating = internal::scaled(values.heating, factor);
    magnified.constant_factor = factor * values.constant_factor;
    return magnified;
  }

  std::vector<BodyPatch>
  PartView::patches() const
  {
    return viewed->mode != nullptr ? viewed->mode->patches_of(*placed) :
                                     internal::measure_patches(*placed, viewed->state);
  }

  std::vector<MaterialPoint>
  PartView::sample(const std::vector<double> &stations, SectionProbe &probe) const
  {
    using namespace internal;
    const MemberGeometry &geometry = geometry_of_part(viewed->structure, index());
    const std::string &name = viewed->structure.model.part_name(index());
    if (is_distributed())
      throw Error(fmt::format("Member {} is spread over all ranks, so none can sample it alone. "
                              "Use Simulation::sample_section().",
                              name));
    for (const SectionMesh::Place &place : probe.places())
      if (place.patch >= geometry.section->mesh->patches.size())
        throw Error(fmt::format("The section of member {} has no patch {}.", name, place.patch));

    const std::vector<double> arc_lengths = arc_lengths_at(geometry, stations);
    const DofValues state = viewed->state.values_of(*placed);
    const auto magnified =
      [factor = viewed->state.magnification_of(*placed)](std::vector<MaterialPoint> points)
    {
      for (MaterialPoint &point : points)
        point.magnify(factor);
      return points;
    };
    if (const auto *beam = dynamic_cast<const Beam *>(&body()))
    {
      SectionPoints &tables = probe.implementation->points_on(geometry.section->mesh);
      std::vector<MaterialPoint> points = magnified(beam->sample(arc_lengths, tables, state));
      if (viewed->mode != nullptr)
      {
        const Eigen::Matrix3Xd motions = beam->displacements(arc_lengths, tables, unknowns());
        for (Index i = 0; i < motions.cols(); ++i)
          points[i].position += std::exchange(points[i].displacement, to_tensor(motions.col(i)));
      }
      return points;
    }

    const MemberBody &member = placed->as_member();
    std::vector<MaterialPoint> points =
      magnified(sample_one_by_one(member, arc_lengths, probe.places(), state));
    if (viewed->moved_by_mode)
    {
      const std::vector<MaterialPoint> moved = sample_one_by_one(
        member, arc_lengths, probe.places(), viewed->moved_by_mode->values_of(*placed));
      for (std::size_t i = 0; i < points.size(); ++i)
        points[i].position +=
          std::exchange(points[i].displacement, moved[i].displacement / viewed->mode->tiny);
    }
    return points;
  }

  std::vector<SectionShift>
  PartView::section_shifts(const std::vector<double> &stations) const
  {
    using namespace internal;
    const Structure &structure = viewed->structure;
    const State &state = viewed->moved_by_mode ? *viewed->moved_by_mode : viewed->state;
    const double size = viewed->mode != nullptr ? viewed->mode->tiny : 1;
    std::vector<SectionShift> shifts;
    shifts.reserve(stations.size());
    for (const SectionMotion &motion : section_motions(
           structure, *placed, state,
           arc_lengths_at(geometry_of_part(structure, index()), stations), Bimoments::needless))
    {
      const Eigen::Matrix3d change = motion.change / size;
      shifts.push_back(
        {to_tensor(change.col(0)), {to_tensor(change.col(1)), to_tensor(change.col(2))}});
    }
    return shifts;
  }

  double
  PartView::turning() const
  {
    const auto *beam = dynamic_cast<const internal::Beam *>(&body());
    if (beam == nullptr)
      throw Error(fmt::format("Only a beam can tell how far it turns, and {} is none.",
                              viewed->structure.model.part_name(index())));
    return beam->turning(viewed->state.is_first_order() ? unknowns() :
                                                          viewed->state.values_of(*placed));
  }

  StateView::StateView(std::shared_ptr<const internal::ViewedState> viewed)
    : viewed(std::move(viewed))
  {
  }

  StateView::StateView(const Simulation &simulation)
    : viewed(std::make_shared<internal::ViewedState>(internal::present_state_of(simulation)))
  {
  }

  StateView::StateView(const Simulation &simulation, const unsigned int mode)
    : viewed(std::make_shared<internal::ViewedState>(
        internal::viewed_mode(internal::mode_shapes_of(simulation), mode)))
  {
  }

  bool
  StateView::is_mode() const
  {
    return viewed->mode != nullptr;
  }

  StateView
  StateView::origin() const
  {
    return StateView(std::make_shared<internal::ViewedState>(
      internal::ViewedState{viewed->structure, viewed->state}));
  }

  const Model &
  StateView::model() const
  {
    return viewed->structure.model;
  }

  MPI_Comm
  StateView::communicator() const
  {
    return viewed->structure.communicator;
  }

  std::vector<PartView>
  StateView::parts() const
  {
    std::vector<PartView> held;
    held.reserve(viewed->structure.bodies.size());
    for (const internal::PlacedBody &placed : viewed->structure.bodies)
      held.push_back({viewed, placed});
    return held;
  }

  MemberGeometry
  StateView::geometry(const unsigned int member) const
  {
    return internal::geometry_of_part(viewed->structure, member);
  }

  std::vector<LinkPlace>
  StateView::link_places() const
  {
    const internal::Structure &structure = viewed->structure;
    const double round_off = 1e-9 * structure.typical_length;
    std::vector<LinkPlace> places;
    const auto add = [&](const unsigned int part, const unsigned int link, const unsigned int joint)
    {
      const Vector3 arm = structure.arm_of(part, link);
      places.push_back({part, joint, arm.norm() > round_off ? arm : Vector3()});
    };
    unsigned int part = 0;
    for (const Member &member : model().members)
    {
      for (unsigned int l = 0; const Link *link : member.links())
        add(part, l++, link->joint);
      ++part;
    }
    for (const Solid &solid : model().solids)
    {
      for (unsigned int l = 0; const SolidLink &link : solid.links)
        add(part, l++, link.joint);
      ++part;
    }
    return places;
  }
} // namespace Tenon
