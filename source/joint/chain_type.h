#pragma once

#include <tenon/joint/link.h>

#include "joint/releases.h"

namespace Tenon::internal
{
  class Track;

  /// The base of the link types that create a Chain. It reads and checks the keys of the releases.
  class ChainType : public LinkType
  {
  public:
    void declare_parameters(ParameterSet &parameters) override;
    void initialize() override;
    bool has_releases() const override;
    bool slides() const override;

  protected:
    Releases releases;
  };

  /// The base of the link types that can slide along a beam.
  class SlidingType : public ChainType
  {
  public:
    /// Create the link that starts at the arc length @p start. The section of @p geometry is
    /// unused.
    virtual std::unique_ptr<LinkConstraint> create_sliding(LinkGeometry geometry,
                                                           std::shared_ptr<const Track> track,
                                                           double start) const = 0;
  };
} // namespace Tenon::internal
