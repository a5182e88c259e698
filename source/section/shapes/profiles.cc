#include "section/plastic/residual_stress.h"
#include "section/shapes/thin_walled_shape.h"

namespace Tenon::internal
{
  /// The shape "Z": one corner and its image under half a turn, joined by the web.
  class ZShape : public ThinWalledShape
  {
  public:
    ZShape()
      : ThinWalledShape(1, 2, 1)
    {
    }

    Patches
    patches() const override
    {
      Patches all = with_images(corner(-web / 2, web / 2, width - web / 2), -1, -1);
      add_web(-web / 2, web / 2, all);
      return all;
    }
  };

  TENON_REGISTER_PLUGIN(Shape, ZShape, "Z", "A Z whose upper flange points along direction 1.");

  /// The shape "channel": one corner and its mirror image below, joined by the web.
  class Channel : public ThinWalledShape
  {
  public:
    Channel()
      : ThinWalledShape(1, 2, 1)
    {
    }

    Patches
    patches() const override
    {
      Patches all = with_images(corner(-width / 2, web - width / 2, width / 2), 1, -1);
      add_web(-width / 2, web - width / 2, all);
      return all;
    }
  };

  TENON_REGISTER_PLUGIN(Shape, Channel, "channel", "A channel that opens towards direction 1.");

  /// The shape "I", as two channels back to back.
  class IShape : public ThinWalledShape, public MayBeI
  {
  public:
    IShape()
      : ThinWalledShape(1, 2, 2)
    {
    }

    Patches
    patches() const override
    {
      Patches half = with_images(corner(0, web / 2, width / 2), 1, -1);
      add_web(0, web / 2, half);
      return with_images(half, -1, 1);
    }

    std::optional<IPlates>
    plates() const override
    {
      return IPlates{width, height, web, flange};
    }
  };

  TENON_REGISTER_PLUGIN(Shape, IShape, "I", "An I with equal flanges.");

  /// The shape "tee", as two angles back to back.
  class Tee : public ThinWalledShape
  {
  public:
    Tee()
      : ThinWalledShape(1, 1, 2)
    {
    }

    Patches
    patches() const override
    {
      Patches half = corner(0, web / 2, width / 2);
      add_web(0, web / 2, half);
      return with_images(half, -1, 1);
    }
  };

  TENON_REGISTER_PLUGIN(Shape, Tee, "tee", "A tee with its flange on top.");
} // namespace Tenon::internal
