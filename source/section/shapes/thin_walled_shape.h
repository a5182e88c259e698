#pragma once

#include <tenon/section/shape.h>

#include <optional>

namespace Tenon::internal
{
  /// The base of shapes with webs along direction 2 and flanges along direction 1. It reads their
  /// dimensions, and provides the corner and the web from whose mirror images they are built.
  class ThinWalledShape : public Shape
  {
  public:
    void declare_parameters(ParameterSet &parameters) override;
    void initialize() override;

  protected:
    using Patches = std::vector<Patch>;

    /// The counts tell how much room the walls need: how many webs lie across the width, how many
    /// flanges across the height, and how many fillets across the width.
    ThinWalledShape(unsigned int n_webs, unsigned int n_flanges, unsigned int n_fillets_across);

    /// The top left corner of a web between @p left and @p right, with its flange up to @p tip.
    Patches corner(double left, double right, double tip) const;

    /// Add the web from its lower end to the fillet under the top flange, if that leaves any. The
    /// length @p spared at the lower end is left out.
    void add_web(double left, double right, Patches &patches, double spared = 0) const;

    /// The patches, and their images under a scaling of the two directions by +1 or -1.
    static Patches with_images(Patches patches, double sign_1, double sign_2);
    static Patches mirrored(Patches patches, double sign_1, double sign_2);

    /// A length below which a wall counts as absent.
    double round_off() const;

    double width = 0;
    double height = 0;
    double web = 0;
    double flange = 0;
    double radius = 0;

  private:
    unsigned int n_webs;
    unsigned int n_flanges;
    unsigned int n_fillets_across;
    std::optional<double> thickness;
    std::optional<double> web_thickness;
    std::optional<double> flange_thickness;
  };
} // namespace Tenon::internal
