#pragma once

#include <deal.II/base/point.h>

#include <filesystem>
#include <vector>

namespace Tenon::internal
{
  /**
   * The contents of a Gmsh mesh file of version 2.2 or 4.1, text or binary.
   *
   * Gmsh's own reader runs scripts that it finds in or beside a file, and deal.II's rejects
   * second-order elements.
   */
  struct GmshFile
  {
    /// One element of any dimension, with the number or "tag" that the file gives it.
    struct Element
    {
      std::size_t tag;
      unsigned int dimension;
      /// Gmsh's number for the kind of element.
      int type;
      /// Indices into the nodes, in Gmsh's order.
      std::vector<unsigned int> nodes;

      /// The name of the element's physical group, or the group's number if it has no name. It is
      /// empty if there is no group. An element of several groups is listed once for each.
      std::string group;

      /// The number of the physical group, or zero if there is none.
      long group_number = 0;

      /// The number of the geometric surface or volume that it lies in, or zero if that is unknown.
      int entity = 0;
    };

    GmshFile() = default;

    /// Read a file. Throws an InputError that names the line or byte at which it is wrong.
    explicit GmshFile(const std::filesystem::path &file);

    std::vector<dealii::Point<3>> nodes;
    std::vector<Element> elements;

    /// The nodes that are points of the drawing, as far as the file tells.
    std::vector<unsigned int> drawn_points;
  };
} // namespace Tenon::internal
