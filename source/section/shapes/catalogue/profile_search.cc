#include <tenon/base/exceptions.h>

#include "base/text.h"
#include "section/shapes/catalogue/catalogue.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>

namespace Tenon::internal
{
  namespace
  {
    /// Return the number of letters that only one of two words has, in whatever order.
    std::size_t
    n_unshared_letters(std::string a, std::string b)
    {
      std::ranges::sort(a);
      std::ranges::sort(b);
      std::string unshared;
      std::ranges::set_symmetric_difference(a, b, std::back_inserter(unshared));
      return unshared.size();
    }

    /// Return how far the numbers of a name are from those of a profile, by their ratios.
    double
    distance_in_size(std::vector<double> wanted, const std::vector<double> &known)
    {
      // The catalogue gives the longer side first, which the user may not have done.
      if (wanted.size() == 3 && wanted[0] < wanted[1])
        std::swap(wanted[0], wanted[1]);
      double distance = 0;
      for (std::size_t i = 0; i < std::min(wanted.size(), known.size()); ++i)
        distance += std::abs(std::log1p(wanted[i]) - std::log1p(known[i]));
      return distance;
    }

    /// Return a few names of the wanted series, or of like ones if it is unknown. The best is
    /// first.
    std::vector<std::string>
    names_nearest_to(const ProfileName &wanted, const bool is_series_known)
    {
      // This is so small that the same size in the other finish comes before any other size.
      constexpr double cost_of_finish = 1e-3;
      constexpr std::size_t most_names = 5;
      std::vector<std::pair<double, std::string>> ranked;
      for (const CatalogueProfile &profile : catalogue())
      {
        const ProfileName &name = profile.name;
        const std::size_t n_letters = n_unshared_letters(wanted.series, name.series);
        if (is_series_known ? name.series == wanted.series :
                              n_letters <= 2 && name.numbers.size() == wanted.numbers.size())
          ranked.emplace_back(static_cast<double>(n_letters) +
                                distance_in_size(wanted.numbers, name.numbers) +
                                (name.finish == wanted.finish ? 0 : cost_of_finish),
                              name.to_string());
      }
      std::ranges::sort(ranked);
      std::vector<std::string> names(std::min(ranked.size(), most_names));
      for (std::size_t i = 0; i < names.size(); ++i)
        names[i] = ranked[i].second;
      return names;
    }

    std::string
    advice_on_profile(const ProfileName &wanted)
    {
      std::vector<std::string> series;
      for (const CatalogueProfile &profile : catalogue())
        if (std::ranges::count(series, profile.name.series) == 0)
          series.push_back(profile.name.series);
      const bool is_series_known = std::ranges::count(series, wanted.series) > 0;

      std::string advice;
      if (!is_series_known)
        advice += fmt::format(" Its series are {}.", join(series));
      if (const auto names = names_nearest_to(wanted, is_series_known); !names.empty())
        advice += fmt::format(" The nearest names are {}.", join(names));
      return advice;
    }
  } // namespace

  const CatalogueProfile &
  find_profile(const std::string &text)
  {
    const ProfileName name = ProfileName::parse(text);
    const auto profile = std::ranges::find(catalogue(), name, &CatalogueProfile::name);
    if (profile == catalogue().end())
      throw InputError(
        fmt::format("\"{}\" is not in the catalogue.{}", text, advice_on_profile(name)));
    return *profile;
  }
} // namespace Tenon::internal
