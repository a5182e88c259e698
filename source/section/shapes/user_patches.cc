#include <tenon/base/exceptions.h>
#include <tenon/base/parameter_set.h>
#include <tenon/section/shape.h>

namespace Tenon::internal
{
  /// The shape "patches", whose NURBS patches the user gives.
  class UserPatches : public Shape
  {
  public:
    void
    declare_parameters(ParameterSet &parameters) override
    {
      parameters.add_named_subsections("Patch", "One NURBS patch.",
                                       [this](const std::string &name, ParameterSet &keys)
                                       { declare_patch(name, keys); });
    }

    void
    initialize() override
    {
      if (given.empty())
        throw ValueError("Shape", "add at least one subsection \"Patch NAME\".");
    }

    std::vector<Patch>
    patches() const override
    {
      return given;
    }

  private:
    /// The degree and the knots of one of a patch's two parameters, as they are read.
    struct Direction
    {
      SplineBasis
      basis(const std::string &key) const
      {
        try
        {
          return knots.empty() ? SplineBasis::uniform(degree, 1) : SplineBasis(degree, knots);
        }
        catch (const InputError &error)
        {
          throw ValueError(key, error.what());
        }
      }

      unsigned int degree = 1;
      std::vector<double> knots;
    };

    void
    declare_patch(const std::string &name, ParameterSet &keys)
    {
      struct Input
      {
        std::array<Direction, 2> directions;
        std::vector<dealii::Point<2>> points;
        std::vector<double> weights;
      };
      const auto input = std::make_shared<Input>();
      for (unsigned int d = 0; d < 2; ++d)
      {
        const std::string number = std::to_string(d + 1);
        keys.add("Degree " + number, input->directions[d].degree, "The degree in this parameter.")
          .at_least(1)
          .at_most(10);
        keys.add("Knots " + number, input->directions[d].knots,
                 "An open knot vector; by default, that of one element.");
      }
      keys
        .add("Control points", input->points,
             "Points x, y separated by semicolons, with parameter 1 running fastest.")
        .required();
      keys.add("Weights", input->weights, "One per control point; by default all 1.").above(0);
      keys.after_reading(
        [this, name, input]
        {
          given.push_back(
            {name,
             {{input->directions[0].basis("Knots 1"), input->directions[1].basis("Knots 2")},
              input->points,
              input->weights}});
        });
    }

    std::vector<Patch> given;
  };

  TENON_REGISTER_PLUGIN(Shape,
                        UserPatches,
                        "patches",
                        "NURBS patches of your own. Neighbours share whole sides, with the same "
                        "knots, control points and weights. Elements subdivides every knot span.");
} // namespace Tenon::internal
