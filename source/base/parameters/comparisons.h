#pragma once

#include <string>

namespace Tenon::internal
{
  /**
   * Return the expression with each chain such as a < b < c spelt out as a < b && b < c, since
   * muparser would compare c with the truth value of a < b. Throws an InputError for a chain that
   * does not run one way, and for a single "=", which muparser would take as an assignment.
   */
  std::string with_plain_comparisons(const std::string &text);
} // namespace Tenon::internal
