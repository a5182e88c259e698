#pragma once

#include <tenon/simulation/simulation.h>

namespace Tenon
{
  namespace internal
  {
    struct PlacedBody;
    struct ViewedState;
  } // namespace internal

  /// The motion of a section as a whole: the linear field u + zeta1 v1 + zeta2 v2 that fits its
  /// displacement best. Later versions may add to the end of the record.
  struct SectionShift
  {
    /// The orthonormal frame nearest to the shifted directions. The rows of both frames are the
    /// section's directions.
    Matrix3 turned(const Matrix3 &frame_at_rest) const;

    /// The displacement u of the point where the axis pierces the section.
    Vector3 displacement;
    /// The changes v1 and v2 of the section's directions 1 and 2.
    std::array<Vector3, 2> direction_changes;
  };

  /// Where a link holds its part, at rest. Later versions may add to the end of the record.
  struct LinkPlace
  {
    /// Indices into the model's parts and joints.
    unsigned int part;
    unsigned int joint;
    /// The vector from the joint to the axis point of the linked section, or to the centre of the
    /// linked face. It is exactly zero if the two differ only by round-off.
    Vector3 arm;
  };

  /**
   * Places in a section at which members are sampled again and again. A probe remembers the tables
   * that make this cheap, so keep it from step to step, and use it for all members of that section.
   * It serves one thread at a time.
   */
  class SectionProbe
  {
  public:
    explicit SectionProbe(std::vector<SectionMesh::Place> places);
    SectionProbe(SectionProbe &&other) noexcept;
    SectionProbe &operator=(SectionProbe &&other) noexcept;
    ~SectionProbe();

    const std::vector<SectionMesh::Place> &places() const;

  private:
    friend class PartView;

    struct Implementation;
    std::unique_ptr<Implementation> implementation;
  };

  /**
   * This rank's share of one member or solid in a StateView. Positions are measured from
   * Model::origin_of(), and stations are fractions of a member's length.
   *
   * In the view of a mode, a point's position is where it lies in the state from which the mode
   * starts, its displacement is the mode, and its strain and stress are those of that state.
   *
   * Calls are not collective, but for section_shifts() of a distributed part, and so they may throw
   * an Error on this rank alone.
   */
  class PartView
  {
  public:
    /// The index among the model's parts, which are its members and then its solids.
    unsigned int index() const;

    /// Whether all ranks hold a share of the part, as they do of bricks and solids.
    bool is_distributed() const;

    /// Whether this is the one rank that answers for a member as a whole.
    bool is_owned() const;

    /// Whether the body is one of Tenon's beams, for which sample() is much cheaper than patches().
    bool is_beam() const;

    const Body &body() const;

    /// The values of the body's unknowns in the state, or in the mode.
    DofValues unknowns() const;

    /// This rank's cells, as finely as the body draws itself.
    std::vector<BodyPatch> patches() const;

    /// The probe's places at each station in turn. The part must be a member that is not
    /// distributed; Simulation::sample_section() serves the others.
    std::vector<MaterialPoint> sample(const std::vector<double> &stations,
                                      SectionProbe &probe) const;

    /// The motion of a member's section at each station. If the member is distributed, all ranks
    /// must call this with the same stations, and all get the answer.
    std::vector<SectionShift> section_shifts(const std::vector<double> &stations) const;

    /// Roughly the angle through which the sections of a beam turn from end to end, in the state.
    /// It tells how many stations a drawing needs. The part must be a beam.
    double turning() const;

  private:
    friend class StateView;

    PartView(std::shared_ptr<const internal::ViewedState> viewed,
             const internal::PlacedBody &placed);

    std::shared_ptr<const internal::ViewedState> viewed;
    const internal::PlacedBody *placed;
  };

  /**
   * What a postprocessor sees of the discretized structure: its present state, or one of its modes.
   *
   * A view, and all that it hands out but plain records, is valid until the analysis goes on, since
   * that may change the meshes and the ranks that hold them. Make a new one in every call of the
   * postprocessor. No call is collective.
   */
  class StateView
  {
  public:
    /// View the last converged state.
    explicit StateView(const Simulation &simulation);

    /// View one of Results::modes.
    StateView(const Simulation &simulation, unsigned int mode);

    bool is_mode() const;

    /// The state from which a mode starts. For a state, that is the state itself.
    StateView origin() const;

    const Model &model() const;
    MPI_Comm communicator() const;

    /// The parts of which this rank holds a share, in the order of the model.
    std::vector<PartView> parts() const;

    /// The geometry of any member at rest, with the mesh that it has in this state.
    MemberGeometry geometry(unsigned int member) const;

    /// The places of all links of the model, in the order of Results::links.
    std::vector<LinkPlace> link_places() const;

  private:
    explicit StateView(std::shared_ptr<const internal::ViewedState> viewed);

    std::shared_ptr<const internal::ViewedState> viewed;
  };
} // namespace Tenon
