#pragma once

#include <tenon/base/parameter_set.h>
#include <tenon/model/model.h>

namespace Tenon::internal
{
  /// Reads the subsections Combination. If the loads have cases and there is no such subsection,
  /// it makes each case a combination.
  class CombinationReader
  {
  public:
    explicit CombinationReader(Model &model);

    /// Call it once all that can carry a load has been declared, so that it is read after those.
    void declare_parameters(ParameterSet &parameters);

  private:
    void declare_combination(const std::string &name, ParameterSet &keys);
    void parse_factors(const std::string &text, Combination &combination);
    const std::vector<std::string> &cases();

    Model &model;
    std::optional<std::vector<std::string>> known_cases;
  };
} // namespace Tenon::internal
