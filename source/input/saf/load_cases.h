#pragma once

#include "input/saf/book.h"

namespace Tenon::internal::saf
{
  /// A row of StructuralLoadCase.
  struct LoadCase
  {
    const Row &row;

    /// As it can stand in a list of factors.
    std::string name;

    bool has_weight;

    /// Whether any Load belongs to it.
    bool has_loads = false;

    /// Whether it moves a support.
    bool has_motions = false;
  };

  /// The load cases of a workbook, and what is solved of them.
  class LoadCases
  {
  public:
    /// Read the cases, their groups and their combinations.
    explicit LoadCases(Book &book);

    /// Return the case that a load names.
    LoadCase &of(const Row &load) const;

    bool have_weight() const;

    /// Decide what is solved, once it is known which cases are empty.
    void plan();

    /// Return the factor that the case of a support's @p motion has in all that is solved. Such a
    /// motion belongs to no case in Tenon, so it is refused if that factor varies.
    double constant_factor(const Row &motion) const;

    /// Set the gravity, and append the subsections Combination.
    void write(Subsection &model) const;

  private:
    using Factors = std::vector<std::pair<const LoadCase *, double>>;

    struct Combination
    {
      std::string name;
      Location location;
      Factors factors;
    };

    Factors factors_in(const Row &row) const;
    void plan_combination(const Row &row);
    void plan_alone(const LoadCase &load_case);

    /// Return the sets of cases that the relations of their groups allow, or nothing if there are
    /// too many.
    std::vector<Factors> choices_from(const Factors &factors) const;

    Book &book;
    Named<LoadCase> cases{"StructuralLoadCase"};
    Named<const Row *> groups{"StructuralLoadGroup"};
    std::vector<Combination> combinations;
    std::set<const LoadCase *> solved_alone;
  };
} // namespace Tenon::internal::saf
