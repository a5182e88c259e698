#pragma once

#include <tenon/section/shape.h>

#include <optional>

namespace Tenon::internal
{
  /// A shape of webs along direction 2 and flanges along direction 1, built from copies of one
  /// corner.
  class ThinWalledShape : public Shape
  {
  public:
    void declare_parameters(ParameterSet &parameters) override;
    void initialize() override;

  protected:
    using Patches = std::vector<Patch>;

    /// How many thicknesses of a web span the width, of a flange the height, and how many fillets
    /// the width.
    ThinWalledShape(unsigned int n_webs, unsigned int n_flanges, unsigned int n_fillets_across);

    /// The top left corner of a web between @p left and @p right, with its flange up to @p tip.
    Patches corner(double left, double right, double tip) const;

    /// Add the web from its lower end to the fillet under the top flange, if that leaves any.
    void add_web(double left, double right, Patches &patches) const;

    /// The patches, and their images under a scaling of the two directions by +1 or -1.
    static Patches with_images(Patches patches, double sign_1, double sign_2);
    static Patches mirrored(Patches patches, double sign_1, double sign_2);

    double width = 0;
    double height = 0;
    double web = 0;

  private:
    double round_off() const;

    unsigned int n_webs;
    unsigned int n_flanges;
    unsigned int n_fillets_across;
    std::optional<double> thickness;
    std::optional<double> web_thickness;
    std::optional<double> flange_thickness;
    double flange = 0;
    double radius = 0;
  };
} // namespace Tenon::internal
