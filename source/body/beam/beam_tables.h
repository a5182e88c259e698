#pragma once

#include "base/lanes.h"
#include "body/beam/beam_cell.h"
#include "section/law/section_law.h"

namespace Tenon::internal
{
  /**
   * What beams of one cell and one linear law have in common, whatever their lengths and
   * directions, arranged for BeamLanes.
   *
   * Values at the points are expanded in a basis that is orthonormal under the quadrature, and
   * whose first n_low functions span the splines onto which most strains are projected. With the
   * coefficients c of the strains in that basis, the energy of Beam::assemble_cell() is
   *
   *   length / 2 * sum over the functions of c^T D c.
   *
   * For the low functions, D is the section law. The others carry only the strains between two
   * directors, which have a richer projection, and the stiffness of the stabilization.
   *
   * Strains go in triples, those between two directors first. A slot is a strain's place in that
   * order.
   */
  struct BeamTables
  {
    /// A matrix that can be handed to multiply().
    struct Table : RowMajorMatrix
    {
      using RowMajorMatrix::operator=;

      SharedMatrix
      view() const
      {
        return {data(), static_cast<std::size_t>(rows()), static_cast<std::size_t>(cols())};
      }
    };

    /// The change of V_i . V_j.
    struct Strain
    {
      unsigned int i;
      unsigned int j;
      unsigned int slot;
    };

    /// An entry of D, by its slots.
    struct Modulus
    {
      unsigned int row;
      unsigned int column;
      double value;
    };

    /**
     * With D = L L^T, the material stiffness is a sum of squares, one for each function and column
     * of L. A Factor is the part of one such column that acts on one mode. It combines some of the
     * products of BeamLanes, each with a weight.
     */
    struct Factor
    {
      unsigned int function;
      unsigned int first_term;
      unsigned int end_of_terms;
    };

    struct Term
    {
      unsigned int product;
      double weight;
    };

    /// @p scales holds the size of a large change of each vector V.
    /// @p defect_root is Beam::root_of_defect_stiffness(), and @p mass that of a beam of length 1.
    BeamTables(const UnitCell &unit,
               const SectionLaw &law,
               const VectorXd &scales,
               const MatrixXd &defect_root,
               RowMajorMatrix mass);

    /// 0 for the slots of strains between two directors, and 1 for the others.
    unsigned int
    kind_of_triple(const std::size_t triple) const
    {
      return triple < n_director_triples ? 0 : 1;
    }

    unsigned int n_modes;
    unsigned int n_vectors;
    unsigned int n_nodes;
    unsigned int n_points;
    unsigned int n_elements;
    unsigned int n_low;
    unsigned int n_director_triples;
    unsigned int n_triples;

    /// In the order of BeamStrains.
    std::vector<Strain> strains;

    /// The splines and their derivatives on the length 1: from nodes to points, and transposed.
    std::array<Table, 2> interpolation;
    std::array<Table, 2> integration;

    /// For each kind of strain: from the points to the coefficients c, and the transpose of that.
    std::array<Table, 2> analysis;
    std::array<Table, 2> synthesis;

    /// For each kind of strain: from the points to a cell's variables, and from those to c.
    std::array<Table, 2> to_variables;
    std::array<Table, 2> from_variables;

    /// From a vector at the points to the coefficients of its product with each spline: for a
    /// director, for any other vector, and for the splines' derivatives. Rows go by function and
    /// node.
    std::array<Table, 3> product_analysis;

    /// D for the low functions, and the two parts of D for the others.
    std::vector<Modulus> law;
    std::vector<Modulus> director_law;
    std::vector<Modulus> stabilization;

    std::vector<Factor> factors;
    std::vector<Term> terms;

    /// For the modes m and n, at m * n_modes + n, the pairs of factors that belong to one square.
    std::vector<std::vector<std::array<unsigned int, 2>>> pairings;

    /// The mass between two vectors, which go by node and mode. It is empty without a density.
    RowMajorMatrix mass;

  private:
    void expand_in_orthonormal_basis(const UnitCell &unit);
    std::vector<Modulus> moduli_of(const MatrixXd &D) const;
    void add_squares(const BeamStrains &beam_strains,
                     const MatrixXd &D,
                     unsigned int first,
                     unsigned int end);
  };
} // namespace Tenon::internal
