#include <tenon/base/parameter_set.h>
#include <tenon/section/shape.h>

namespace Tenon::internal
{
  /// The shape "rectangle", centred on the origin.
  class Rectangle : public Shape
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add("Width", width, "The size along direction 1.").required().above(0);
      parameters.add("Height", height, "The size along direction 2.").required().above(0);
    }

    std::vector<Patch>
    patches() const override
    {
      const double x = width / 2;
      const double y = height / 2;
      return {{"rectangle", NurbsPatch::bilinear({{{-x, -y}, {x, -y}, {-x, y}, {x, y}}})}};
    }

  private:
    double width = 0;
    double height = 0;
  };

  TENON_REGISTER_PLUGIN(Shape, Rectangle, "rectangle", "A solid rectangle, as one patch.");
} // namespace Tenon::internal
