#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>

#include "body/beam/beam.h"
#include "body/beam/beam_types.h"

namespace Tenon::internal
{
  /// The plugin "beam", which is the paper's beam with two directors.
  class BeamType : public BodyType
  {
  public:
    double
    cost(const MemberGeometry &geometry) const override
    {
      return geometry.n_elements * (geometry.degree + 1) * std::pow(growth(), 4) *
             (1 + stored_per_point(geometry) / 10);
    }

    double
    memory(const MemberGeometry &geometry) const override
    {
      const double n = geometry.n_elements;
      // These are bytes per node. A short member is condensed, and then keeps no matrix.
      const double per_node = (n + geometry.degree) * growth() <= 22 ?
                                3e3 :
                                (std::min(n, 10.) + geometry.degree) * 4e3 * growth();
      return (n + geometry.degree) * per_node * growth() +
             n * (geometry.degree + 1) * stored_per_point(geometry) * 32;
    }

    std::unique_ptr<MemberBody>
    create(const MemberGeometry &geometry, MPI_Comm /*communicator*/) const override
    {
      const std::shared_ptr<const SectionLaws> &laws = laws_of(*geometry.section);
      return std::make_unique<Beam>(
        geometry, n_extra_modes() == 0 ? laws : laws->with_extra_modes(n_extra_modes()));
    }

    bool
    restrains_warping() const override
    {
      return n_extra_modes() > 0;
    }

    virtual unsigned int
    n_extra_modes() const
    {
      return 0;
    }

  private:
    /// The unknowns per node, over those of a beam without extra modes.
    double
    growth() const
    {
      return 1 + n_extra_modes() / 3.;
    }

    /// How many enhanced parameters a nonlinear law keeps at each Gauss point.
    static double
    stored_per_point(const MemberGeometry &geometry)
    {
      return geometry.section->mesh->is_linear() ?
               0 :
               static_cast<double>(laws_of(*geometry.section)->strains.n_parameters());
    }
  };

  TENON_REGISTER_PLUGIN(BodyType,
                        BeamType,
                        "beam",
                        "A spline beam with two extensible directors. Enhanced strains on the "
                        "section's mesh let it warp and contract freely.");

  /// The plugin "warping beam", which adds modes from find_extra_modes().
  class WarpingBeamType : public BeamType
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add("Section modes", n_modes,
                     "How many shapes of the section vary along the member: 1 for warping, 2 with "
                     "secondary warping, 4 with distortion, 6 with Poisson's contraction. Six cost "
                     "ten times as much as one, and serve large twists of open sections.");
    }

    void
    initialize() override
    {
      if (n_modes != 1 && n_modes != 2 && n_modes != 4 && n_modes != 6)
        throw ValueError("Section modes", "must be 1, 2, 4 or 6.");
    }

    unsigned int
    n_extra_modes() const override
    {
      return n_modes;
    }

  private:
    unsigned int n_modes = 1;
  };

  TENON_REGISTER_PLUGIN(
    BodyType,
    WarpingBeamType,
    "warping beam",
    "A beam with non-uniform torsion. Its warping is free at a partial clamp, held at a full one, "
    "and runs on into a warping beam of the same section that continues it in line.");

  /// The plugin "automatic". Member::body_type() replaces it by the beam that suits the section.
  class AutomaticType : public BodyType
  {
  public:
    std::unique_ptr<MemberBody>
    create(const MemberGeometry &geometry, MPI_Comm communicator) const override
    {
      return needs_warping(*geometry.section) ? WarpingBeamType().create(geometry, communicator) :
                                                BeamType().create(geometry, communicator);
    }
  };

  TENON_REGISTER_PLUGIN(
    BodyType,
    AutomaticType,
    "automatic",
    "A warping beam if the section is open, and a beam otherwise. Unless they are set, its links "
    "are diaphragms, its Elements automatic, and its Formulation classical.");

  bool
  is_beam(const BodyType &type)
  {
    return dynamic_cast<const BeamType *>(&type) != nullptr;
  }

  unsigned int
  n_extra_modes(const BodyType &type)
  {
    const auto *beam = dynamic_cast<const BeamType *>(&type);
    return beam != nullptr ? beam->n_extra_modes() : 0;
  }

  bool
  is_automatic(const BodyType &type)
  {
    return dynamic_cast<const AutomaticType *>(&type) != nullptr;
  }

  bool
  needs_warping(const Section &section)
  {
    if (!section.has_outline())
      return section.properties().warping_constant > 0;

    // An ellipse has the torsion constant 4 I_1 I_2 / (I_1 + I_2), and other solid and closed
    // sections come close. Open ones have far less, and so do closed ones with wide outstands.
    const SectionProperties &constants = section.properties();
    const auto [larger, smaller] = constants.principal_moments;
    constexpr double least_share_if_closed = 0.3;
    return constants.torsion_constant <
           least_share_if_closed * 4 * larger * smaller / (larger + smaller);
  }
} // namespace Tenon::internal
