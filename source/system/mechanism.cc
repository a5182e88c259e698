#include <tenon/base/exceptions.h>

#include "base/collective.h"
#include "base/text.h"
#include "system/mechanism.h"
#include "system/restraints.h"
#include "system/rigid_pieces.h"

#include <boost/pending/disjoint_sets.hpp>
#include <fmt/format.h>

#include <set>

namespace Tenon::internal
{
  namespace
  {
    using SparseMatrix = FreeMotions::Matrix;

    std::string
    format_vector(const Eigen::Vector3d &v, const double scale)
    {
      const auto tidy = [=](const double x)
      { return std::abs(x) < restraint_tolerance * scale ? 0 : x; };
      return fmt::format("({:.6g}, {:.6g}, {:.6g})", tidy(v[0]), tidy(v[1]), tidy(v[2]));
    }

    /// Put a rigid motion into words, as a translation or as a screw motion about an axis.
    std::string
    describe_motion(RigidMotion motion, const Vector3 &center, const double length)
    {
      const bool turns = motion.tail<3>().norm() > restraint_tolerance * motion.norm();
      const Eigen::Vector3d direction = motion.segment<3>(turns ? 3 : 0);
      motion /= std::copysign(direction.norm(), direction.maxCoeff() + direction.minCoeff());
      if (!turns)
        return "move along " + format_vector(motion.head<3>(), 1);

      const Eigen::Vector3d axis = motion.tail<3>();
      const Eigen::Vector3d point =
        to_eigen(center) + length * axis.cross(Eigen::Vector3d(motion.head<3>()));
      return fmt::format("turn about the axis along {} through {}{}", format_vector(axis, 1),
                         format_vector(point, length),
                         std::abs(axis.dot(motion.head<3>())) > restraint_tolerance ?
                           ", while moving along it" :
                           "");
    }

    /// Merges the parts that are rigidly joined into clusters, each with one RigidMotion as its six
    /// unknowns, and finds the motions that the remaining restraints leave free.
    class RigidClusters
    {
    public:
      RigidClusters(const Structure &structure, const std::vector<Restraint> &restraints)
        : model(structure.model)
        , length(structure.typical_length)
        , cluster_of(ground_of(model) + 1, -1)
        , is_attached(cluster_of.size())
      {
        boost::disjoint_sets_with_storage<> sets(cluster_of.size());
        for (const Restraint &restraint : restraints)
        {
          if (restraint.n_rows == 6)
            sets.union_set(restraint.part, restraint.other_part);
          if (restraint.other_part != ground_of(model))
            is_attached[restraint.part] = is_attached[restraint.other_part] = true;
        }

        for (unsigned int part = 0; part < ground_of(model); ++part)
          if (const std::size_t root = sets.find_set(part); root != sets.find_set(ground_of(model)))
          {
            if (cluster_of[root] < 0)
            {
              cluster_of[root] = length_of(centers);
              const std::size_t body = part - model.joints.size();
              centers.push_back(is_joint(part) ?
                                  model.joints[part].position :
                                body < model.members.size() ?
                                  model.origin_of(body) :
                                  structure.solids[body - model.members.size()]->center());
            }
            cluster_of[part] = cluster_of[root];
          }
      }

      /// If there is a free motion, store in @p moved how it moves each part, and throw an
      /// AnalysisError.
      void
      check(const std::vector<Restraint> &restraints, std::vector<Mode::JointMotion> &moved) const
      {
        if (centers.empty())
          return;
        const FreeMotions free(restraint_matrix(restraints, cluster_of, centers, length),
                               restraint_tolerance);
        if (free.dimension() == 0)
          return;

        const SparseMatrix mass = mass_matrix();
        const VectorXd motions = plainest_of(free, mass);
        const VectorXd energies = motions.cwiseProduct(mass * motions)
                                    .eval()
                                    .reshaped(6, length_of(centers))
                                    .colwise()
                                    .sum();

        // A cluster counts as moving unless its kinetic energy is negligible beside the largest.
        const double least_energy = 1e-8 * energies.maxCoeff();
        std::vector<unsigned int> moving;
        moved.resize(ground_of(model));
        for (unsigned int part = 0; part < moved.size(); ++part)
          if (const Index cluster = cluster_of[part];
              cluster >= 0 && energies[cluster] > least_energy)
          {
            moving.push_back(part);
            const Vector3 rotation = to_tensor(motions.segment<3>(6 * cluster + 3));
            const Vector3 point = is_joint(part) ? model.joints[part].position :
                                                   model.origin_of(part - model.joints.size());
            moved[part] = {length * to_tensor(motions.segment<3>(6 * cluster)) +
                             cross_product_3d(rotation, point - centers[cluster]),
                           rotation};
          }

        // The cluster that moves most comes first. Energies are compared in single precision, so
        // that round-off does not choose between clusters that are alike.
        std::ranges::stable_sort(moving, {},
                                 [&](const unsigned int part)
                                 {
                                   return std::tuple(
                                     -static_cast<float>(energies[cluster_of[part]]),
                                     cluster_of[part], is_joint(part));
                                 });
        throw AnalysisError(describe(moving, motions, free.dimension()));
      }

      Index
      count(const std::vector<Restraint> &restraints) const
      {
        return centers.empty() ?
                 0 :
                 FreeMotions(restraint_matrix(restraints, cluster_of, centers, length),
                             restraint_tolerance)
                   .dimension();
      }

      /// See needed_restraints(). The candidates are sorted.
      std::vector<unsigned int>
      choose(const std::vector<Restraint> &restraints,
             const std::vector<Numbered<Restraint>> &candidates) const
      {
        std::vector<unsigned int> chosen;
        if (centers.empty())
          return chosen;
        const FreeMotions free(restraint_matrix(restraints, cluster_of, centers, length),
                               restraint_tolerance);

        // Each row of a candidate gets a column, with its work on each of the free motions.
        std::vector<Restraint> further;
        std::vector<unsigned int> places;
        for (const auto &[place, restraint] : candidates)
          if (cluster_of[restraint.part] != cluster_of[restraint.other_part])
          {
            further.push_back(restraint);
            places.insert(places.end(), restraint.n_rows, place);
          }
        const SparseMatrix rows = restraint_matrix(further, cluster_of, centers, length);
        MatrixXd works(free.dimension(), length_of(places));
        for (Index k = 0; k < works.rows(); ++k)
        {
          const VectorXd motion = free.expand(VectorXd::Unit(works.rows(), k));
          works.row(k) =
            VectorXd(rows * motion).head(works.cols()) / motion.lpNorm<Eigen::Infinity>();
        }

        // A candidate is needed if it works in a way that the chosen ones do not. Those ways are
        // kept orthonormal. One that works far less than a later one would hold badly, so the
        // demand is lowered in passes.
        MatrixXd ways(works.rows(), works.rows());
        std::set<unsigned int> taken;
        for (const double least : {0.03, 1e-3, 10 * restraint_tolerance})
          for (Index i = 0; i < works.cols() && length_of(chosen) < works.rows(); ++i)
          {
            const auto known = ways.leftCols(length_of(chosen));
            const VectorXd way = works.col(i) - known * (known.transpose() * works.col(i));
            if (way.norm() > least && taken.insert(places[i]).second)
            {
              ways.col(length_of(chosen)) = way.normalized();
              chosen.push_back(places[i]);
            }
          }
        return chosen;
      }

    private:
      bool
      is_joint(const unsigned int part) const
      {
        return part < model.joints.size();
      }

      /// Return the mass matrix of the clusters for unit masses at the joints, the members' links
      /// and the solids. A little rotary inertia makes it definite.
      SparseMatrix
      mass_matrix() const
      {
        constexpr double rotary_inertia = 0.01;
        std::vector<Eigen::Matrix<double, 6, 6>> blocks(centers.size(),
                                                        Eigen::Matrix<double, 6, 6>::Zero());
        const auto add = [&](const Index cluster, const Vector3 &point)
        {
          Eigen::Matrix<double, 3, 6> velocity = Eigen::Matrix<double, 3, 6>::Identity();
          for (Index d = 0; d < 3; ++d)
            velocity.col(3 + d) =
              Eigen::Vector3d::Unit(d).cross(to_eigen((point - centers[cluster]) / length));
          blocks[cluster] += velocity.transpose().lazyProduct(velocity);
          blocks[cluster].diagonal().tail<3>().array() += rotary_inertia;
        };
        for (unsigned int part = 0; part < ground_of(model); ++part)
        {
          const Index cluster = cluster_of[part];
          const std::size_t body = part - model.joints.size();
          if (cluster < 0)
            continue;
          if (is_joint(part))
            add(cluster, model.joints[part].position);
          else if (body >= model.members.size())
            add(cluster, centers[cluster]);
          else
            for (const Link *link : model.members[body].links())
              add(cluster, model.joints[link->joint].position);
        }

        std::vector<Eigen::Triplet<double, Index>> entries;
        for (Index cluster = 0; cluster < length_of(blocks); ++cluster)
          for (Index i = 0; i < 36; ++i)
            entries.emplace_back(6 * cluster + i % 6, 6 * cluster + i / 6, blocks[cluster](i));
        SparseMatrix matrix(6 * length_of(blocks), 6 * length_of(blocks));
        matrix.setFromTriplets(entries.begin(), entries.end());
        return matrix;
      }

      /**
       * Choose the free motion that tells the user most. An arbitrary one may move a single purlin
       * where whole frames can fall. This takes the motion under a uniform weight along x, y or z,
       * whichever does the most work. If no weight moves anything, it tries torques on all
       * clusters.
       */
      static VectorXd
      plainest_of(const FreeMotions &free, const SparseMatrix &mass)
      {
        VectorXd best = free.any();
        double most_work = 0;
        for (Index k = 0; k < 6 && free.dimension() > 1 && !(k == 3 && most_work > 0); ++k)
        {
          const VectorXd uniform = RigidMotion::Unit(k).replicate(mass.rows() / 6, 1);
          const VectorXd force = k < 3 ? VectorXd(mass * uniform) : uniform;
          const VectorXd motion = free.driven_by(force, mass);

          // A later direction must do clearly more work, so that round-off does not decide a tie.
          if (const double work = force.dot(motion); work > 1.001 * most_work + 1e-6)
          {
            most_work = work;
            best = motion;
          }
        }
        return best;
      }

      std::string
      name_of(const unsigned int part) const
      {
        if (is_joint(part))
          return fmt::format("joint \"{}\"", model.joints[part].name);
        const unsigned int body = part - model.joints.size();
        return fmt::format("{} \"{}\"", body < model.members.size() ? "member" : "solid",
                           model.part_name(body));
      }

      /// Return the message. The @p moving parts are sorted by cluster, starting with the one that
      /// moves most.
      std::string
      describe(const std::vector<unsigned int> &moving,
               const VectorXd &motions,
               const Index n_motions) const
      {
        const unsigned int first = moving.at(0);
        const Index leader = cluster_of[first];
        std::vector<std::string> leading;
        std::vector<std::string> other_parts;
        std::vector<std::string> other_joints;
        for (const unsigned int part : moving)
          (cluster_of[part] == leader ? leading :
           is_joint(part)             ? other_joints :
                                        other_parts)
            .push_back(name_of(part));

        std::string message =
          fmt::format("The model is a mechanism: {} can {} without resistance.", join(leading, 6),
                      describe_motion(motions.segment<6>(6 * leader), centers[leader], length));
        if (const auto &others = other_parts.empty() ? other_joints : other_parts; !others.empty())
          message += fmt::format(" This motion also moves {}.", join(others, 12));
        if (n_motions > 1)
          message += fmt::format(" That is one of {} free motions.", n_motions);
        if (is_joint(first) && !is_attached[first] && model.n_parts() > 0)
          return message + " Nothing is attached to that joint: end a member there, give one a "
                           "Link to it, or remove it.";
        return message + " Add a support, or remove a release." +
               (is_flat() ? " If it is meant to stay in its plane, set Plane." : "");
      }

      /// Whether the joints span a plane of the axes, to which nothing confines the model yet.
      bool
      is_flat() const
      {
        unsigned int n_flat = 0;
        for (unsigned int d = 0; d < 3; ++d)
          n_flat +=
            std::ranges::all_of(model.joints, [&](const Joint &joint)
                                { return joint.position[d] == model.joints[0].position[d]; }) ?
              1 :
              0;
        return n_flat == 1 && !model.plane && model.solids.empty();
      }

      const Model &model;
      double length;

      /// For each part, the index of its cluster, or -1 if it is rigidly joined to the ground.
      std::vector<Index> cluster_of;

      /// For each cluster, the point to which its RigidMotion refers.
      std::vector<Vector3> centers;

      /// For each part, whether a constraint connects it to anything but the ground.
      std::vector<bool> is_attached;
    };

    /// Gather all restraints on the first rank, in an order that does not depend on the partition.
    std::vector<Restraint>
    gather_restraints(const Structure &structure, const Holding &holding)
    {
      std::vector<Restraint> restraints;
      for_each_restraint(structure, holding,
                         [&](const Restraint &restraint) { restraints.push_back(restraint); });
      restraints = gather(structure.communicator, restraints);
      std::ranges::stable_sort(restraints, {},
                               [](const Restraint &r) { return std::pair(r.part, r.other_part); });
      return restraints;
    }
  } // namespace

  std::vector<unsigned int>
  needed_restraints(const Structure &structure,
                    const Holding &holding,
                    const std::vector<Numbered<Restraint>> &candidates)
  {
    if (is_held(structure, holding))
      return {};
    const std::vector<Restraint> restraints = gather_restraints(structure, holding);
    std::vector<Numbered<Restraint>> all = gather(structure.communicator, candidates);
    std::ranges::sort(all, {}, &Numbered<Restraint>::index);
    std::vector<unsigned int> needed;
    on_first_rank(structure.communicator,
                  [&] { needed = RigidClusters(structure, restraints).choose(restraints, all); });
    return concatenate(structure.communicator, needed);
  }

  void
  refuse_mechanisms(const Structure &structure,
                    std::optional<FreeMotion> &found,
                    const Holding &holding)
  {
    if (is_held(structure, holding))
      return;

    Holding whole = holding;
    whole.follows_bars = true;
    const std::vector<Restraint> restraints = gather_restraints(structure, whole);
    std::vector<Mode::JointMotion> moved;
    try
    {
      on_first_rank(structure.communicator,
                    [&] { RigidClusters(structure, restraints).check(restraints, moved); });
    }
    catch (const AnalysisError &error)
    {
      moved = concatenate(structure.communicator, moved);
      const auto first_part = moved.begin() + length_of(structure.model.joints);
      found = FreeMotion{{moved.begin(), first_part}, {first_part, moved.end()}};
      if (holding.by_inertia)
        throw AnalysisError(
          error.what() +
          std::string(" A Mass or an Inertia would resist it too, but this motion moves none."));
      throw;
    }
  }

  unsigned int
  count_free_motions(const Structure &structure, const Holding &holding)
  {
    if (is_held(structure, holding))
      return 0;
    Holding whole = holding;
    whole.follows_bars = true;
    const std::vector<Restraint> restraints = gather_restraints(structure, whole);
    unsigned int n = 0;
    on_first_rank(structure.communicator,
                  [&] { n = RigidClusters(structure, restraints).count(restraints); });
    return dealii::Utilities::MPI::max(n, structure.communicator);
  }
} // namespace Tenon::internal
