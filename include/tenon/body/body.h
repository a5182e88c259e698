#pragma once

#include <tenon/base/energy_terms.h>
#include <tenon/base/heating.h>
#include <tenon/base/instant.h>
#include <tenon/base/plane.h>
#include <tenon/base/plugin.h>
#include <tenon/body/axis.h>
#include <tenon/section/section.h>

#include <deal.II/base/index_set.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

#include <any>
#include <span>

namespace Tenon
{
  using DofIndex = dealii::types::global_dof_index;

  /// In place of a component that is no unknown, and so is zero.
  constexpr DofIndex no_dof = dealii::numbers::invalid_dof_index;

  /// The scale of an unknown that follows from the motions, such as a force, and takes no part in
  /// norms.
  constexpr double unmeasured_scale = 1e100;

  /// What a joint exerts on the section of a member to which it has slid.
  struct SlidingLoad
  {
    /// The arc length of that section.
    double s;

    /// Both are in the section's present directions, and about its axis point.
    Vector3 force;
    Vector3 moment;
  };

  /// The value of any unknown of the cells that this rank holds, with all else that the stresses of
  /// a body depend on.
  struct DofValues : std::function<double(DofIndex)>
  {
    using std::function<double(DofIndex)>::function;

    DofValues() = default;
    DofValues(std::function<double(DofIndex)> values)
      : std::function<double(DofIndex)>(std::move(values))
    {
    }

    Heating heating = {};

    /// The share of a member's pretension that acts.
    double constant_factor = 1;

    /// The accepted history of a cell. If this is empty, the body has none yet.
    std::function<std::span<const double>(unsigned int cell)> history = {};

    /// These act inside elements, so the unknowns alone do not tell the strains next to them.
    std::vector<SlidingLoad> sliding_loads = {};
  };

  /**
   * All that a joint sees of a body: the integrals over a section of u, zeta1 u and zeta2 u, for
   * the displacement u, as linear combinations of unknowns. The constraints phi and psi, Eqs. (8)
   * and (9) of the paper, depend on nothing else. The paper weights the integrals by the area, and
   * Tenon by the axial modulus too, so that a link does not load a soft material as hard as a stiff
   * one.
   */
  struct SectionWeights
  {
    struct Node
    {
      /// The three components of a vector among the body's unknowns. Some may be no_dof.
      std::array<DofIndex, 3> dofs;
      /// Its factor in each of the three integrals.
      Vector3 weights;
      /// Its coefficient in the functions 1, zeta1 and zeta2, which give it a rigid motion.
      Vector3 coefficients = {};
      /// On a curved face, the same two for the third coordinate zeta3.
      double third_weight = 0;
      double third_coefficient = 0;
    };

    std::vector<Node> nodes;

    /// Entry (a, b) is the integral of pi_a pi_b, with pi = (1, zeta1, zeta2).
    Matrix3 moments;

    /// It is set for a curved face, whose coordinates start at its centroid: the integrals of zeta3
    /// times zeta1, zeta2 and zeta3.
    std::optional<Vector3> third_moments = {};
  };

  /// The state at one point of a body. Tensors are in the section's frame at rest. They are NaN if
  /// the section has no outline.
  struct MaterialPoint
  {
    /// The von Mises value of the Cauchy stress.
    double von_mises() const;

    /// Turn the answer to a tiny share of the loads into that of first order, by the inverse of
    /// that share. The factor 1 changes nothing.
    void magnify(double factor);

    /// The position at rest, measured like the positions of the Axis.
    Vector3 position;
    Vector3 displacement;
    dealii::SymmetricTensor<2, 3> green_strain;
    /// The second Piola-Kirchhoff stress.
    dealii::SymmetricTensor<2, 3> stress;
    /// The relative change of the section's area from rest. A beam gives that of its whole section,
    /// and a brick that at this point.
    double area_change;
    /// Whether strain and stress are those of linear theory, which knows only one kind of stress.
    bool is_first_order = false;
    /// See Yielding::plastic_strain.
    double plastic_strain = 0;
  };

  /// Integrals over one section. The parts that several ranks hold of it add up.
  struct SectionIntegrals
  {
    /// The integrals of u, zeta1 u and zeta2 u, weighted like SectionWeights.
    std::array<Vector3, 3> displacement = {};
    /// The integral of the axial stress times the warping function.
    double bimoment = 0;
  };

  /// A cell's part of the section at one arc length, as loads see it.
  struct LoadPoint
  {
    struct Term
    {
      /// The number of a vector among the cell's unknowns, which go in threes.
      unsigned int vector;
      /// Its shares of the forces on the axis point and the two directors, times the length that
      /// the point stands for.
      Vector3 shares;
      /// Its coefficients in the two directors.
      dealii::Tensor<1, 2> in_directors;
    };

    double s;
    std::vector<Term> terms;
  };

  /// A value of the von Mises stress, and where it is.
  struct StressPeak
  {
    double von_mises = 0;
    /// In a member, the arc length and the place in the section. In a solid, the position at rest.
    double s = 0;
    dealii::Point<2> zeta = {};
    Vector3 position = {};
  };

  /// A lattice of (n_subdivisions + 1)^3 points for drawing, with the axis running slowest.
  struct BodyPatch
  {
    unsigned int n_subdivisions;
    std::vector<MaterialPoint> points;
  };

  /**
   * A deformable part, as an assembler of cells. Its unknowns are displacements from rest,
   * numbered from 0. A body holds no state: the solver keeps the unknowns and, for each cell, the
   * variables that Newton's method iterates on besides, and the history that the path has left
   * behind. All are zero at rest.
   */
  class Body
  {
  public:
    struct CopyData
    {
      dealii::FullMatrix<double> tangent;
      dealii::Vector<double> internal_force;
    };

    /// A step in time that ends at a cell's displacement.
    struct CellStep
    {
      StepWeights weights;

      /// The cell's unknowns at the start.
      std::span<const double> start;

      /// The lag of its strains, laid out like its variables.
      std::span<const double> lag;
    };

    /// What a cell's response may depend on. Later versions add to the end of both records.
    struct CellInput
    {
      unsigned int cell;
      std::span<const double> displacement;
      Instant instant = {};

      /// As the last accepted state has left it.
      std::span<const double> history = {};

      /// It has terms only for a body whose thermal_expansion() is not zero.
      Heating heating = {};

      /// If there is one, the forces are those over the step, and the tangent is a symmetric
      /// approximation of their derivative by its end. See follows_time_steps().
      const CellStep *step = nullptr;

      /// Whether the history that comes out is kept. If not, a body may spare itself writing it.
      bool keeps_history = false;
    };

    struct CellOutput
    {
      /// As for assemble_cell().
      CopyData &copy;
      std::span<double> variables = {};

      /// What the history becomes if this state is accepted. It comes as a copy of the input's.
      std::span<double> history = {};
    };

    enum class Condition
    {
      sound,
      /// The mesh is too coarse for the deformation.
      under_resolved,
      /// Part of the cell is turned inside out.
      inverted
    };

    virtual ~Body() = default;

    virtual DofIndex n_dofs() const = 0;
    virtual dealii::IndexSet locally_owned_dofs() const = 0;

    /// The count for the results, which leaves out unknowns that only serve the solver.
    virtual DofIndex
    n_reported_dofs() const
    {
      return n_dofs();
    }

    /// How many unknowns are condensed inside the cells, for the results.
    virtual std::size_t
    n_condensed_unknowns() const
    {
      return 0;
    }

    /// The size of an unknown that amounts to a large deformation.
    virtual double dof_scale(DofIndex dof) const = 0;

    /// The number of cells that this rank holds.
    virtual unsigned int n_cells() const = 0;
    virtual std::vector<DofIndex> cell_dofs(unsigned int cell) const = 0;
    virtual std::size_t n_cell_variables(unsigned int cell) const = 0;

    /// @p copy comes with the right size, to be overwritten; its tangent is empty if not wanted,
    /// and must be symmetric. @p scratch is the body's to use, one per thread.
    virtual void assemble_cell(unsigned int cell,
                               std::span<const double> displacement,
                               std::span<double> variables,
                               std::any &scratch,
                               CopyData &copy) const = 0;

    /// How many numbers a cell remembers of the path, such as plastic strains.
    virtual std::size_t
    n_cell_history(unsigned int /*cell*/) const
    {
      return 0;
    }

    /// The number under which a checkpoint keeps a cell's history. A distributed body with history
    /// must give each cell one that is its own, and the same on any number of ranks.
    virtual std::size_t
    lasting_cell_number(const unsigned int cell) const
    {
      return cell;
    }

    /// What the solver calls. A body that depends on the time or on its history overrides it.
    virtual void
    evaluate_cell(const CellInput &input, std::any &scratch, CellOutput &output) const
    {
      assemble_cell(input.cell, input.displacement, output.variables, scratch, output.copy);
    }

    /**
     * The largest magnitude of the thermal expansion among the body's materials, on all ranks. A
     * body that overrides this must heed the Heating in evaluate_cell() and in its stresses. Others
     * are refused a temperature.
     */
    virtual double
    thermal_expansion() const
    {
      return 0;
    }

    /// Follow a Newton increment, which has not yet been added to @p displacement.
    virtual void predict_variables(unsigned int cell,
                                   std::span<const double> displacement,
                                   std::span<const double> increment,
                                   std::span<double> variables) const = 0;

    /// The largest strain, free of units, that a cell's variables stand for. By default they are
    /// strains.
    virtual double
    largest_strain(unsigned int /*cell*/, const std::span<const double> variables) const
    {
      double largest = 0;
      for (const double strain : variables)
        largest = std::max(largest, std::abs(strain));
      return largest;
    }

    /// Judge a converged state.
    virtual Condition inspect_cell(unsigned int cell,
                                   std::span<const double> displacement) const = 0;

    /// One vector among a cell's unknowns, with its coefficients in the functions 1, x, y and z of
    /// the position at rest. Multigrid and the check of the balance build rigid motions from these.
    struct LinearFields
    {
      /// The places of its three components among the cell's unknowns.
      std::array<unsigned int, 3> places;
      double in_constant;
      Vector3 in_position;
    };
    virtual std::vector<LinearFields>
    linear_fields(unsigned int /*cell*/) const
    {
      return {};
    }

    /// The forces on a cell's unknowns under an acceleration.
    virtual std::vector<double> weight(unsigned int cell, const Vector3 &gravity) const = 0;

    /// The constant matrix M for which v^T M v / 2 is a cell's kinetic energy, where v holds the
    /// rates of its unknowns. It is empty if the cell has no mass.
    virtual dealii::FullMatrix<double>
    mass(unsigned int /*cell*/) const
    {
      return dealii::FullMatrix<double>(0);
    }

    /// Whether evaluate_cell() heeds CellInput::step, and energy() is overridden. The variables
    /// must
    /// then be strains. A dynamic analysis refuses other bodies.
    virtual bool
    follows_time_steps() const
    {
      return false;
    }

    virtual EnergyTerms
    energy(const CellInput & /*input*/) const
    {
      return {};
    }

    /// Sample this rank's cells for drawing.
    virtual std::vector<BodyPatch> build_patches(const DofValues &displacement) const = 0;

    /// Over this rank's cells.
    virtual StressPeak largest_stress(const DofValues &displacement) const = 0;

    /// Whether it has a material with history, on any rank.
    virtual bool
    can_yield() const
    {
      return false;
    }

    /**
     * The largest von Mises stress over the yield stress on this rank, if the body had stayed
     * elastic and the stresses of its deformation were multiplied by @p factor. Values below
     * @p least need not be exact.
     */
    virtual double
    utilization(const DofValues & /*displacement*/, double /*factor*/, double /*least*/) const
    {
      return 0;
    }

    /// How far a cell with this history has yielded.
    virtual Yielding
    yielding(unsigned int /*cell*/, std::span<const double> /*history*/) const
    {
      return {};
    }
  };

  /// A body with a section at every arc length of an axis.
  class MemberBody : public Body
  {
  public:
    /// The section at @p s, which is an end or one of MemberGeometry::stations. Any rank that holds
    /// the body may ask.
    virtual SectionWeights section_weights(double s) const = 0;

    /// The quadrature points of a cell for a load between two stations. If those are equal, the
    /// cells that carry the section there give one point, and the others none.
    virtual std::vector<LoadPoint>
    load_points(unsigned int cell, double start, double end) const = 0;

    /// This rank's part of the sections at these arc lengths.
    virtual std::vector<SectionIntegrals>
    integrate_sections(const std::vector<double> &arc_lengths,
                       const DofValues &displacement) const = 0;

    /// The state at places of the section at @p s. Exactly one rank gives a value for each.
    virtual std::vector<std::optional<MaterialPoint>>
    sample_section(double s,
                   const std::vector<SectionMesh::Place> &places,
                   const DofValues &displacement) const = 0;
  };

  /// How a beam takes its strains.
  enum class Formulation
  {
    /// Strains are projected onto splines of a lower degree along the axis, so that slender members
    /// do not lock.
    locking_free,
    /// The plain displacement form.
    displacement,
    /// Free of locking, with the section's contraction condensed at every point. Small loads then
    /// give the beam of Timoshenko, or of Vlasov, whatever holds its ends. For linear materials.
    classical
  };

  /// What a body is built from.
  struct MemberGeometry
  {
    Axis axis;
    std::shared_ptr<const Section> section;
    unsigned int degree = 3;
    unsigned int n_elements = 8;
    Formulation formulation = Formulation::locking_free;
    /// The arc lengths of the links, then those at which loads act, start or end.
    std::vector<double> stations = {};

    /// Whether a locking-free beam resists waves that its projection misses, as a classical one
    /// does.
    bool is_stabilized = false;

    /// See Model::has_shear_deformation and Model::plane. Only beams can heed them.
    bool has_shear_deformation = true;
    std::optional<Plane> plane = {};

    /// See Member::end_section and Member::pretension. Only beams and bars can heed them.
    std::shared_ptr<const Section> end_section = {};
    double pretension = 0;

    /// See Member::added_mass.
    double added_mass = 0;

    /// See MemberMesh::follows_yielding.
    bool follows_yielding = false;

    /// The indices of those stations at which links start to slide. The mesh is not cut there.
    std::vector<unsigned int> sliding_stations = {};
  };

  /// A way to discretize a member.
  class BodyType : public Plugin
  {
  public:
    /// If true, all ranks build each body together. If false, one rank builds and holds it.
    virtual bool
    is_distributed() const
    {
      return false;
    }

    /// The relative work of assembling, by which members are dealt out to ranks.
    virtual double
    cost(const MemberGeometry &geometry) const
    {
      return geometry.n_elements * (geometry.degree + 1);
    }

    /// Roughly the bytes that solving the member takes, over all ranks.
    virtual double
    memory(const MemberGeometry & /*geometry*/) const
    {
      return 0;
    }

    /// Whether non-uniform warping causes stress.
    virtual bool
    restrains_warping() const
    {
      return true;
    }

    virtual std::unique_ptr<MemberBody> create(const MemberGeometry &geometry,
                                               MPI_Comm communicator) const = 0;
  };
} // namespace Tenon
