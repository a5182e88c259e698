#include <tenon/base/exceptions.h>

#include "section/law/envelope_problem.h"

namespace Tenon::internal
{
  /**
   * The strain at a point is G x. The vector x comes in groups of four: the fields of the
   * parameters, their derivatives by zeta1, those by zeta2, and then the beam strains. The place
   * after the last beam strain carries the stress through the products, which gives the residuals.
   */
  struct EnvelopeProblem::Workspace
  {
    Workspace(const SectionStrains &strains, const RowEnvelope &envelope)
      : strains(strains)
      , places(envelope.places)
      , anchors(strains.anchors())
      , n_strains(strains.beam_strains.size())
      , n_strain_groups(4 * (n_strains / 16 + 1))
      , n_groups(3 + n_strain_groups)
      , n_nodes(length_of(strains.mesh->cells[0].nodes))
      , n_points(length_of(strains.mesh->cells[0].points))
      , parameters(places.size())
      , x(n_groups)
      , stresses(6 * n_groups)
    {
      matrix.reinit(envelope);
      for (const SectionMesh::Cell &cell : strains.mesh->cells)
        for (Index k = 0; k < 3 * n_nodes; ++k)
          for (const SectionMesh::Sample &point : cell.points)
            shapes.push_back(k % 3 == 0 ? point.values[k / 3] : point.gradients[k / 3][k % 3 - 1]);
    }

    const SectionStrains &strains;
    std::vector<unsigned int> places;
    std::vector<Index> anchors;
    EnvelopeMatrix matrix;
    Index n_strains;
    /// A multiple of four, so that loops over these groups can be unrolled.
    Index n_strain_groups;
    Index n_groups;
    /// These two are per cell.
    Index n_nodes;
    Index n_points;

    /// By cell, node, kind of derivative, and point.
    std::vector<double> shapes;

    /// What follows holds for this curvature: at each point the volume and the six rows of G.
    std::optional<Vector3> curvature;
    std::vector<double> volumes;
    std::vector<StoredFour> operators;

    /// The entries of x among the first twelve that strain some point.
    std::vector<Index> channels;

    /// For each entry of x, the rows of G in which it has an entry at some point.
    std::vector<std::vector<Index>> strained_rows;

    /// Rows of tiles: [K_ae r_a]^T, then the conditions and the springs, then one for the step.
    std::vector<Tile> border;
    /// The rows of [K_ee r_e].
    std::vector<StoredFour> beam_part;
    /// The products of the border's rows after the forward substitution.
    std::vector<StoredFour> products;

    std::vector<StoredFour> parameters;
    std::vector<StoredFour> x;
    std::vector<StoredFour> stresses;

    /// For each node of a cell and then each group of beam strains, the force on each channel at
    /// each point.
    std::vector<StoredFour> forces;
  };

  namespace
  {
    using EnvelopeWork = EnvelopeProblem::Workspace;

    /// The matrices G at the points of a cell, on top of each other.
    MatrixXd
    point_operators(const EnvelopeWork &w, const SectionMesh::Cell &cell)
    {
      // Three made-up nodes have a unit value, and a unit derivative in each direction.
      SectionMesh::Cell unit{cell.region, {0, 0, 0}, {}};
      for (const SectionMesh::Sample &point : cell.points)
        unit.points.push_back(
          {point.position,
           0,
           {1, 0, 0},
           {dealii::Point<2>(), dealii::Point<2>(1, 0), dealii::Point<2>(0, 1)}});
      MatrixXd G = MatrixXd::Zero(6 * w.n_points, 4 * w.n_groups);
      MatrixXd B;
      const Index n_fields = w.strains.fields_per_node;
      w.strains.strain_operator(unit, w.curvature.value(), B);
      for (Index s = 0; s < 3; ++s)
        G.middleCols(4 * s, n_fields) = B.middleCols(w.n_strains + n_fields * s, n_fields);
      w.strains.strain_operator(cell, w.curvature.value(), B);
      G.middleCols(12, w.n_strains) = B.leftCols(w.n_strains);
      return G;
    }

    void
    tabulate_operators(EnvelopeWork &w, const Vector3 &curvature)
    {
      w.curvature = curvature;
      w.volumes.clear();
      w.operators.clear();
      MatrixXd sizes = MatrixXd::Zero(6, 4 * w.n_groups);
      for (const SectionMesh::Cell &cell : w.strains.mesh->cells)
      {
        const MatrixXd G = point_operators(w, cell);
        for (Index row = 0; row < G.rows(); ++row)
          for (Index k = 0; k < G.cols(); k += 4)
            w.operators.push_back({Four{G(row, k), G(row, k + 1), G(row, k + 2), G(row, k + 3)}});
        for (Index q = 0; q < w.n_points; ++q)
        {
          sizes += G.middleRows<6>(6 * q).cwiseAbs();
          w.volumes.push_back(cell.points[q].area *
                              SectionStrains::fibre_stretch(cell.points[q].position, curvature));
        }
      }
      w.strained_rows.assign(sizes.cols(), {});
      w.channels.clear();
      for (Index k = 0; k < sizes.cols(); ++k)
      {
        for (Index row = 0; row < 6; ++row)
          if (sizes(row, k) > 0)
            w.strained_rows[k].push_back(row);
        if (k < 12 && !w.strained_rows[k].empty())
          w.channels.push_back(k);
      }
      w.forces.resize((w.n_nodes + w.n_strain_groups) * length_of(w.channels) * w.n_points);
    }

    /// The strain at point @p q of a cell.
    TENON_TILE_KERNEL void
    strain_at_point(EnvelopeWork &w, const std::size_t cell, const Index q, Voigt::Vector &strain)
    {
      const Index n_points = w.n_points;
      const Index n_groups = w.n_groups;
      const double *shape = &w.shapes[cell * 3 * w.n_nodes * n_points + q];
      std::array<Four, 3> fields = {};
      for (const unsigned int node : w.strains.mesh->cells[cell].nodes)
#pragma GCC unroll 3
        for (int s = 0; s < 3; ++s, shape += n_points)
          fields[s] += *shape * w.parameters[node].lanes;
      const StoredFour *G = &w.operators[(cell * n_points + q) * 6 * n_groups];
      for (Index row = 0; row < 6; ++row, G += n_groups)
      {
        Four sum = G[0].lanes * fields[0] + G[1].lanes * fields[1] + G[2].lanes * fields[2];
        for (Index g = 3; g < n_groups; ++g)
          sum += G[g].lanes * w.x[g].lanes;
        strain[row] = (sum[0] + sum[1]) + (sum[2] + sum[3]);
      }
    }

    /// Set the stresses to the volume times [C G, S].
    TENON_TILE_KERNEL void
    find_point_stresses(EnvelopeWork &w, const Index point, const Material::Response &response)
    {
      const Index n_groups = w.n_groups;
      const StoredFour *G = &w.operators[point * 6 * n_groups];
      const double volume = w.volumes[point];
      const double *C = response.tangent.begin_raw();
      StoredFour *stresses = w.stresses.data();
      for (Index g = 0; g < n_groups; ++g)
      {
        std::array<Four, 6> column;
#pragma GCC unroll 6
        for (int k = 0; k < 6; ++k)
          column[k] = volume * G[k * n_groups + g].lanes;
#pragma GCC unroll 6
        for (Index row = 0; row < 6; ++row)
        {
          const double *c = C + 6 * row;
          stresses[row * n_groups + g].lanes = c[0] * column[0] + c[1] * column[1] +
                                               c[2] * column[2] + c[3] * column[3] +
                                               c[4] * column[4] + c[5] * column[5];
        }
      }
      StoredFour unit;
      unit.lanes[w.n_strains % 4] = volume;
      for (Index row = 0; row < 6; ++row)
        stresses[row * n_groups + 3 + w.n_strains / 4].lanes +=
          response.stress.begin_raw()[row] * unit.lanes;
    }

    /// Add the groups [first, first + n) of row @p k of G^T times the stresses to @p sums.
    template <std::size_t n>
    [[gnu::always_inline]] inline void
    add_reduced_stresses(const EnvelopeWork &w,
                         const StoredFour *G,
                         const std::size_t k,
                         const Index first,
                         std::array<Four, n> &sums)
    {
      for (const Index row : w.strained_rows[k])
      {
        const double factor = G[row * w.n_groups + k / 4].lanes[k % 4];
        const StoredFour *stresses = &w.stresses[row * w.n_groups + first];
#pragma GCC unroll 4
        for (std::size_t g = 0; g < n; ++g)
          sums[g] += factor * stresses[g].lanes;
      }
    }

    /// Multiply the stresses by G^T. That adds to the beam's part, and gives the point's forces.
    TENON_TILE_KERNEL void
    find_point_forces(EnvelopeWork &w, const std::size_t cell, const Index q)
    {
      const Index n_points = w.n_points;
      const Index n_nodes = w.n_nodes;
      const StoredFour *G = &w.operators[(cell * n_points + q) * 6 * w.n_groups];

      // K_ee is symmetric, so the blocks before the diagonal are left out.
      for (Index first = 0; first < w.n_strain_groups; first += 4)
        for (Index k = 0; k < std::min(w.n_strains, 4 * first + 16); ++k)
        {
          StoredFour *part = &w.beam_part[k * w.n_strain_groups + first];
          std::array<Four, 4> sums = {part[0].lanes, part[1].lanes, part[2].lanes, part[3].lanes};
          add_reduced_stresses(w, G, 12 + k, 3 + first, sums);
#pragma GCC unroll 4
          for (int g = 0; g < 4; ++g)
            part[g].lanes = sums[g];
        }

      const Index stride = length_of(w.channels) * n_points;
      StoredFour *first_force = &w.forces[q];
      for (const Index k : w.channels)
      {
        std::array<Four, 3> of_fields = {Four{}, Four{}, Four{}};
        add_reduced_stresses(w, G, k, 0, of_fields);
        const double *shape = &w.shapes[cell * 3 * n_nodes * n_points + q];
        StoredFour *force = first_force;
        for (Index i = 0; i < n_nodes; ++i, shape += 3 * n_points, force += stride)
          force->lanes = shape[0] * of_fields[0] + shape[n_points] * of_fields[1] +
                         shape[2 * n_points] * of_fields[2];
        for (Index first = 3; first < w.n_groups; first += 4)
        {
          std::array<Four, 4> sums = {Four{}, Four{}, Four{}, Four{}};
          add_reduced_stresses(w, G, k, first, sums);
#pragma GCC unroll 4
          for (int g = 0; g < 4; ++g, force += stride)
            force->lanes = sums[g];
        }
        first_force += n_points;
      }
    }

    /// Integrate a cell's forces against its shape functions, into the matrix and the border.
    TENON_TILE_KERNEL void
    add_cell_forces(EnvelopeWork &w, const std::size_t cell)
    {
      const Index n_points = w.n_points;
      const Index stride = length_of(w.channels) * n_points;
      const std::vector<unsigned int> &nodes = w.strains.mesh->cells[cell].nodes;
      thread_local std::vector<std::pair<const StoredFour *, Tile *>> all_targets;
      all_targets.resize(w.n_nodes + w.n_strain_groups + 3);
      auto *targets = all_targets.data();
      Tile unused;
      for (Index j = 0; j < w.n_nodes; ++j)
      {
        const Index column = w.places[nodes[j]];
        Index n = 0;
        for (Index i = 0; i < w.n_nodes; ++i)
          if (const Index row = w.places[nodes[i]]; row >= column)
            targets[n++] = {&w.forces[i * stride], &w.matrix.tile(row, column)};
        for (Index g = 0; g < w.n_strain_groups; ++g)
          targets[n++] = {&w.forces[(w.n_nodes + g) * stride],
                          &w.border[g * w.matrix.n_rows() + column]};
        std::fill_n(targets + n, 3, std::pair(w.forces.data(), &unused));

        // Four tiles are summed at once, since each sum waits for its last term.
        for (Index t = 0; t < n; t += 4)
          for (Index c = 0; c < length_of(w.channels); ++c)
          {
            const double *shape =
              &w.shapes[((cell * w.n_nodes + j) * 3 + w.channels[c] / 4) * n_points];
            std::array<Four, 4> sums = {};
            for (Index q = 0; q < n_points; ++q)
#pragma GCC unroll 4
              for (int k = 0; k < 4; ++k)
                sums[k] += shape[q] * targets[t + k].first[c * n_points + q].lanes;
            const Index field = w.channels[c] % 4;
#pragma GCC unroll 4
            for (int k = 0; k < 4; ++k)
              targets[t + k].second->columns[field] += sums[k];
          }
      }
    }

    void
    assemble_tiles(EnvelopeWork &w, const VectorXd &e, const VectorXd &a)
    {
      const Index n_fields = w.strains.fields_per_node;
      for (Index node = 0; node < length_of(w.places); ++node)
        for (Index f = 0; f < n_fields; ++f)
          w.parameters[node].lanes[f] = a[n_fields * node + f];
      for (Index k = 0; k < e.size(); ++k)
        w.x[3 + k / 4].lanes[k % 4] = e[k];
      w.matrix.set_zero();
      w.beam_part.assign(w.n_strains * w.n_strain_groups, {});

      Voigt::Vector strain;
      for (std::size_t index = 0; index < w.strains.mesh->cells.size(); ++index)
      {
        const SectionMesh::Cell &cell = w.strains.mesh->cells[index];
        const std::vector<SectionMesh::Sample> &points = cell.points;
        for (Index q = 0; q < w.n_points; ++q)
        {
          strain_at_point(w, index, q, strain);
          find_point_stresses(w, static_cast<Index>(index) * w.n_points + q,
                              cell.respond(points[q], Voigt::strain_tensor(strain)));
          find_point_forces(w, index, q);
        }
        add_cell_forces(w, index);
      }
    }

    /// Put the conditions and the springs of SectionProblem::solve() into the border, and give the
    /// fields that a node lacks a diagonal.
    void
    restrain_tiles(EnvelopeWork &w, const MatrixXd &conditions)
    {
      const Index n_fields = w.strains.fields_per_node;
      const Index n_rows = w.matrix.n_rows();
      for (Index k = 0; k < conditions.cols(); ++k)
      {
        Tile *row = &w.border[(w.n_strain_groups + k / 4) * n_rows];
        for (Index node = 0; node < n_rows; ++node)
          for (Index f = 0; f < n_fields; ++f)
            row[w.places[node]].columns[f][k % 4] = conditions(n_fields * node + f, k);
      }
      Index k = conditions.cols();
      for (const Index anchor : w.anchors)
      {
        const Index place = w.places[anchor / n_fields];
        const Index f = anchor % n_fields;
        Four &column = w.matrix.tile(place, place).columns[f];
        w.border[(w.n_strain_groups + k / 4) * n_rows + place].columns[f][k % 4] =
          std::sqrt(std::abs(column[f]));
        column[f] *= 2;
        ++k;
      }
      for (Index f = n_fields; f < 4; ++f)
        for (Index i = 0; i < n_rows; ++i)
          w.matrix.tile(i, i).columns[f][f] = 1;
    }

    /// The method of Gauss and Jordan on the pivots [begin, end) of a matrix with rows of @p width
    /// groups. The conditions come before the springs, so that no pivot vanishes.
    TENON_TILE_KERNEL void
    eliminate_multipliers(StoredFour *rows, const Index width, const Index begin, const Index end)
    {
      for (Index p = begin; p < end; ++p)
      {
        StoredFour *pivot = rows + p * width;
        const double reciprocal = 1 / pivot[p / 4].lanes[p % 4];
        for (Index g = 0; g < width; ++g)
          pivot[g].lanes *= reciprocal;
        for (Index i = 0; i < end; ++i)
        {
          const double factor = i == p ? 0 : rows[i * width + p / 4].lanes[p % 4];
          for (Index g = 0; g < width; ++g)
            rows[i * width + g].lanes -= factor * pivot[g].lanes;
        }
      }
    }

    /// Fill the products of the first @p n rows of the border.
    void
    multiply_border(EnvelopeWork &w, const Index n)
    {
      const Index n_rows = w.matrix.n_rows();
      w.products.resize(4 * n * n);
      for (Index i = 0; i < n; ++i)
      {
        w.matrix.substitute_forward(&w.border[i * n_rows]);
        for (Index j = 0; j <= i; ++j)
        {
          const auto [c] = product_of_rows(&w.border[i * n_rows], &w.border[j * n_rows], n_rows);
          for (Index k = 0; k < 4; ++k)
          {
            w.products[(4 * j + k) * n + i].lanes = c[k];
            w.products[(4 * i + k) * n + j].lanes = Four{c[0][k], c[1][k], c[2][k], c[3][k]};
          }
        }
      }
    }

    /// The step -L^-T (r - W m), from the border's @p n rows and the @p shares of each.
    VectorXd
    step_from_border(EnvelopeWork &w, const Index n, const std::vector<StoredFour> &shares)
    {
      const Index n_rows = w.matrix.n_rows();
      Tile *step = &w.border[n * n_rows];
      for (Index g = w.n_strains / 4; g < n; ++g)
        for (Index i = 0; i < n_rows; ++i)
          for (Index f = 0; f < 4; ++f)
            step[i].columns[f] += shares[g].lanes * w.border[g * n_rows + i].columns[f];
      w.matrix.substitute_backward(step);
      const Index n_fields = w.strains.fields_per_node;
      VectorXd correction(w.strains.n_parameters());
      for (Index node = 0; node < n_rows; ++node)
        for (Index f = 0; f < n_fields; ++f)
        {
          const Four &parts = step[w.places[node]].columns[f];
          correction[n_fields * node + f] = (parts[0] + parts[1]) + (parts[2] + parts[3]);
        }
      return correction;
    }
  } // namespace

  EnvelopeProblem::EnvelopeProblem(const SectionStrains &strains, const RowEnvelope &envelope)
    : workspace(std::make_unique<Workspace>(strains, envelope))
  {
  }

  EnvelopeProblem::~EnvelopeProblem() = default;

  SectionProblem::Condensed
  EnvelopeProblem::condense(const Vector3 &curvature,
                            const MatrixXd &conditions,
                            const VectorXd &e,
                            const VectorXd &a)
  {
    Workspace &w = *workspace;
    AssertDimension(e.size(), w.n_strains);
    AssertDimension(a.size(), w.strains.n_parameters());
    if (w.curvature != curvature)
      tabulate_operators(w, curvature);
    const Index begin = 4 * w.n_strain_groups;
    const Index end = begin + conditions.cols() + length_of(w.anchors);
    const Index width = (end + 3) / 4;
    w.border.resize((width + 1) * w.matrix.n_rows());
    clear_tiles(w.border);
    assemble_tiles(w, e, a);
    restrain_tiles(w, conditions);
    if (!w.matrix.factorize())
      throw StepFailure("the material of a section has lost its stiffness");

    // This is SectionProblem::solve(). With R = [K_ae r_a], the elimination leaves R^T K_aa^-1 R in
    // the first rows of the products, and the multipliers in the others.
    multiply_border(w, width);
    for (Index k = begin + conditions.cols(); k < end; ++k)
      w.products[k * width + k / 4].lanes[k % 4] -= 1;
    eliminate_multipliers(w.products.data(), width, begin, end);
    const auto product = [&](const Index i, const Index j) -> double
    { return w.products[i * width + j / 4].lanes[j % 4]; };
    const auto condensed = [&](const Index i, const Index j) -> double
    { return w.beam_part[i * w.n_strain_groups + j / 4].lanes[j % 4] - product(i, j); };

    const Index n = w.n_strains;
    SectionProblem::Condensed step{VectorXd(n), MatrixXd(n, n), {}, std::abs(product(n, n)), {}};
    for (Index i = 0; i < n; ++i)
    {
      step.resultants[i] = condensed(i, n);
      for (Index j = i; j < n; ++j)
        step.tangent(i, j) = step.tangent(j, i) = condensed(i, j);
    }
    std::vector<StoredFour> shares(width);
    shares[n / 4].lanes[n % 4] = -1;
    for (Index k = begin; k < end; ++k)
      shares[k / 4].lanes[k % 4] = product(k, n);
    step.correction = step_from_border(w, width, shares);
    return step;
  }
} // namespace Tenon::internal
