#pragma once

#include <tenon/run/job.h>

#include "support/helpers.h"

namespace Tenon::Testing
{
  using Overrides = std::vector<std::string>;

  inline Overrides
  operator+(Overrides a, const Overrides &b)
  {
    a.insert(a.end(), b.begin(), b.end());
    return a;
  }

  Job job_of(const std::string &text, const Overrides &overrides = {});

  /// The text of a file under parameters/, by its stem.
  std::string example(const std::string &stem);

  /// A section "s" of the material "m" with E = 1000 and nu = 0.25, from the keys of its shape.
  std::string section_text(const std::string &keys);
  std::shared_ptr<const Section> section_of(const std::string &keys,
                                            const Overrides &overrides = {});

  /// A subsection "Patch" for an upright rectangle.
  std::string
  patch_text(const std::string &name, double left, double right, double bottom, double top);

  /// The shape keys of an unequal angle, drawn with its corner at the origin.
  std::string angle_keys(double size);

  /// The plain beam "bar" from the clamped joint "A" at the origin to "B" at x = 1, 0.02 by 0.03.
  std::string cantilever();

  constexpr double youngs_modulus = 1000;
  constexpr double shear_modulus = 400;

  /// A model solved to its end, with the results of every step.
  class Solution
  {
  public:
    explicit Solution(const std::string &text,
                      const Overrides &overrides = {},
                      MPI_Comm communicator = MPI_COMM_SELF);

    const JointResult &joint(const std::string &name) const;
    const LinkResult &link(const std::string &name) const;

    Job job;
    Log log;
    Results results;
    std::vector<Results> steps;
    std::vector<MaterialPoint> points;
    std::vector<MemberForces> forces;
  };

  /// Expect the same motions and forces at all joints and links, relative to the largest of each.
  void expect_same_results(const Results &a, const Results &b, double tolerance);
} // namespace Tenon::Testing
