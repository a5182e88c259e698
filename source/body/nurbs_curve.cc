#include <tenon/base/exceptions.h>
#include <tenon/spline/spline_basis.h>

#include "base/dense.h"
#include "body/curve.h"

#include <deal.II/base/quadrature_lib.h>

#include <fmt/format.h>

namespace Tenon::internal
{
  namespace
  {
    /// One element of a NURBS curve, as a rational Bezier curve on [0, 1].
    struct BezierPiece
    {
      struct Values
      {
        Vector3 position;
        Vector3 velocity;
        /// The rate at which the tangent turns per parameter.
        Vector3 turn;
      };

      Values
      at(const double t) const
      {
        const auto de_casteljau = [t](Eigen::Matrix4Xd net) -> Eigen::Vector4d
        {
          for (Index n = net.cols() - 1; n > 0; --n)
            for (Index i = 0; i < n; ++i)
              net.col(i) += t * (net.col(i + 1) - net.col(i));
          return net.cols() > 0 ? Eigen::Vector4d(net.col(0)) : Eigen::Vector4d::Zero();
        };
        const auto derivative = [](const Eigen::Matrix4Xd &net) -> Eigen::Matrix4Xd
        {
          const Index n = net.cols() - 1;
          return static_cast<double>(n) * (net.rightCols(n) - net.leftCols(n));
        };
        // The homogeneous point is h = (w x, w), so the quotient rule gives the derivatives of x.
        const Eigen::Vector4d h = de_casteljau(points);
        const Eigen::Vector4d dh = de_casteljau(derivative(points));
        const Eigen::Vector4d ddh = de_casteljau(derivative(derivative(points)));
        const Eigen::Vector3d x = h.head<3>() / h[3];
        const Eigen::Vector3d v = (dh.head<3>() - dh[3] * x) / h[3];
        const Eigen::Vector3d a = (ddh.head<3>() - 2 * dh[3] * v - ddh[3] * x) / h[3];
        return {to_tensor(x), to_tensor(v), to_tensor(v.cross(a) / v.squaredNorm())};
      }

      double
      length_between(const double from, const double to) const
      {
        static const dealii::QGauss<1> gauss(6);
        double sum = 0;
        for (unsigned int q = 0; q < gauss.size(); ++q)
          sum += gauss.weight(q) * at(std::lerp(from, to, gauss.point(q)[0])).velocity.norm();
        return sum * (to - from);
      }

      /// The rotation that carries a frame between two nearby parameters without twist, by Magnus's
      /// expansion of the fourth order at two Gauss points.
      Rotation
      transport_between(const double from, const double to) const
      {
        const double offset = std::sqrt(3.) / 6;
        const Vector3 first = (to - from) * at(std::lerp(from, to, 0.5 - offset)).turn;
        const Vector3 second = (to - from) * at(std::lerp(from, to, 0.5 + offset)).turn;
        return Rotation((first + second) / 2 + offset / 2 * cross_product_3d(second, first));
      }

      /// The control points as columns (w x, w), with the weight w.
      Eigen::Matrix4Xd points;
    };

    SplineBasis
    basis_of(const Axis::Nurbs &nurbs)
    {
      const unsigned int n = nurbs.inner_points.size() + 2;
      const unsigned int degree = nurbs.degree.value_or(std::min(3U, n - 1));
      if (degree == 0 || degree >= n)
        throw ValueError("Axis degree",
                         fmt::format("must lie between 1 and {} for this many points.", n - 1));
      if (!nurbs.weights.empty() &&
          (nurbs.weights.size() != n || std::ranges::min(nurbs.weights) <= 0))
        throw ValueError(
          "Axis weights",
          fmt::format("expected {} positive weights, with those of the two ends.", n));
      if (nurbs.knots.empty())
        return SplineBasis::uniform(degree, n - degree);
      try
      {
        if (nurbs.knots.size() != n + degree + 1)
          throw InputError(
            fmt::format("{} points with the two ends, and degree {}, call for {} knots.", n, degree,
                        n + degree + 1));
        return {degree, nurbs.knots};
      }
      catch (const InputError &error)
      {
        throw ValueError("Axis knots", error.what());
      }
    }

    /**
     * A NURBS curve by its arc length. It tabulates the length and the transported frame at closely
     * spaced parameters, and integrates from the last entry before the point that is asked for.
     */
    class NurbsCurve : public Curve
    {
    public:
      NurbsCurve(const Vector3 &start, const Vector3 &end, const Axis::Nurbs &nurbs)
      {
        const SplineBasis basis = basis_of(nurbs);
        Eigen::Matrix4Xd net(4, basis.n_functions());
        for (Index i = 0; i < net.cols(); ++i)
        {
          net.col(i) << to_eigen(i == 0              ? start :
                                 i + 1 == net.cols() ? end :
                                                       nurbs.inner_points[i - 1]),
            1;
          net.col(i) *= nurbs.weights.empty() ? 1 : nurbs.weights[i];
        }
        const Index n = basis.degree() + 1;
        for (unsigned int e = 0; e < basis.n_elements(); ++e)
          pieces.push_back({net.middleCols(basis.first_function_on(e), n) *
                            RowMajorMatrix::Map(basis.extraction_operator(e).data(), n, n)});
        tabulate();
      }

      Station
      at(const double s) const override
      {
        const Node &node =
          *std::prev(std::ranges::upper_bound(nodes.begin() + 1, nodes.end(), s, {}, &Node::s));
        const BezierPiece &piece = pieces[node.piece];
        // Newton's method finds the parameter at which the length is s.
        double t = node.t;
        for (unsigned int iteration = 0; iteration < 6; ++iteration)
          t += (s - node.s - piece.length_between(node.t, t)) / piece.at(t).velocity.norm();
        const BezierPiece::Values values = piece.at(t);
        const double speed = values.velocity.norm();
        return {values.position, values.velocity / speed,
                piece.transport_between(node.t, t) * node.transport, values.turn / speed};
      }

    private:
      /// An entry of the table: a parameter t of one piece, with the arc length and the transport
      /// there.
      struct Node
      {
        std::size_t piece;
        double t;
        double s;
        Rotation transport;
      };

      void
      tabulate()
      {
        Rotation transport;
        const Vector3 first = pieces[0].at(0).velocity;
        const auto require_smooth = [&](const BezierPiece &piece, const double t)
        {
          // Control points that are typed with few digits leave small kinks. Those are accepted,
          // and the frame is turned through them.
          const Vector3 velocity = piece.at(t).velocity;
          const Vector3 carried = transport(first / first.norm());
          if (!(carried * velocity > (1 - 1e-6) * velocity.norm()) ||
              velocity.norm() < 1e-6 * piece.length_between(0, 1))
            throw ValueError("Axis points",
                             fmt::format("the axis has a kink or a repeated point at the length "
                                         "{:.6g} from its start. Put a joint at a kink.",
                                         length));
          transport = Rotation(cross_product_3d(carried, velocity / velocity.norm())) * transport;
        };

        constexpr unsigned int n_steps = 64;
        for (std::size_t p = 0; p < pieces.size(); ++p)
          for (unsigned int i = 0; i < n_steps; ++i)
          {
            const double from = 1. * i / n_steps;
            const double to = (i + 1.) / n_steps;
            require_smooth(pieces[p], from);
            nodes.push_back({p, from, length, transport});
            length += pieces[p].length_between(from, to);
            transport = pieces[p].transport_between(from, to) * transport;
          }
        require_smooth(pieces.back(), 1);
      }

      std::vector<BezierPiece> pieces;
      std::vector<Node> nodes;
    };
  } // namespace

  std::shared_ptr<const Curve>
  make_nurbs_curve(const Vector3 &start, const Vector3 &end, const Axis::Nurbs &nurbs)
  {
    return std::make_shared<NurbsCurve>(start, end, nurbs);
  }
} // namespace Tenon::internal
