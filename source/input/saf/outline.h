#pragma once

#include <tenon/section/shape.h>

#include "input/saf/writing.h"

#include <limits>

namespace Tenon::internal::saf
{
  /// The integrals over a section and its bounding box, in Tenon's directions 1 and 2 as drawn.
  struct Measures
  {
    /// Add a point of a quadrature rule. Its @p modulus weights the centroid.
    void add(const Point2 &point, double weight, double modulus = 1);

    void extend_box(const Point2 &point);

    Point2 centroid() const;

    /// Return the integrals of the products of the coordinates, measured from the centroid.
    dealii::Tensor<2, 2> second_moments() const;

    double area = 0;
    double stiffness = 0;
    Point2 first_moments;
    dealii::Tensor<2, 2> products;
    Point2 lowest{std::numeric_limits<double>::max(), std::numeric_limits<double>::max()};
    Point2 highest = -lowest;
  };

  /// A section of one material, as a built-in shape for as long as it is one, and else as patches.
  class Outline
  {
  public:
    using Dimensions = std::vector<std::pair<std::string, double>>;

    /// Throws an InputError if the dimensions make no such shape.
    Outline(const std::string &shape, const Dimensions &dimensions);

    /// Make a profile from the catalogue. Throws an InputError if there is none of this name.
    explicit Outline(const std::string &profile);

    /// Make a quadrilateral, from corners in the order of NurbsPatch::bilinear().
    explicit Outline(const std::array<Point2, 4> &corners);

    /// Reverse the direction with this index, 0 or 1.
    void mirror(unsigned int direction);

    void raise(double distance);

    /// Add the patches of an outline that shares whole sides with this one.
    void attach(const Outline &other);

    Measures measures() const;

    /// Set the Shape of a subsection Section, with its keys.
    void write(Subsection &section) const;

  private:
    /// The keys of a built-in shape, with "Shape" first. There are none for mere patches.
    std::vector<Subsection::Entry> keys;
    std::vector<Shape::Patch> patches;
    std::array<bool, 2> is_symmetric = {};
  };
} // namespace Tenon::internal::saf
