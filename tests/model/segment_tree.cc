#include "model/segment_tree.h"
#include "support/helpers.h"

#include <set>

namespace Tenon::Testing
{
  using internal::Capsule;
  using internal::SegmentTree;

  namespace
  {
    constexpr SegmentTree::Labels no_labels = {SegmentTree::no_label, SegmentTree::no_label};

    /// Long ones, short ones, points, and many that are parallel.
    Capsule
    random_capsule(Random &random, const unsigned int i)
    {
      const Vector3 start = random.vector();
      const std::array spans = {random.vector(), 0.05 * random.vector(), Vector3(),
                                random() * vec(1, 1, 0)};
      return {start, start + spans[i % 4], 0.03 * std::abs(random())};
    }
  } // namespace

  TEST(SegmentTree, NoSampledPointsAreNearerThanTheNearest)
  {
    Random random(1);
    for (unsigned int i = 0; i < 320; ++i)
    {
      const Capsule a = random_capsule(random, i);
      const Capsule b = random_capsule(random, i / 4);
      double sampled = 10;
      for (unsigned int j = 0; j <= 20; ++j)
        for (unsigned int k = 0; k <= 20; ++k)
          sampled = std::min(sampled, (a.at(j / 20.) - b.at(k / 20.)).norm());
      const auto [on_a, on_b] = a.nearest_to(b);
      EXPECT_LE((a.at(on_a) - b.at(on_b)).norm(), sampled + 1e-12) << i;
    }
  }

  TEST(SegmentTree, FindsWhatAComparisonOfAllPairsFinds)
  {
    Random random(2);
    std::vector<SegmentTree::Segment> segments;
    for (unsigned int i = 0; i < 600; ++i)
      segments.push_back({random_capsule(random, i), i, {i % 4, 4 + i % 7}});
    SegmentTree tree(segments);
    std::size_t n_found = 0;
    for (const auto &[shape, number, labels] : segments)
    {
      std::set<unsigned int> expected;
      for (const SegmentTree::Segment &other : segments)
        if (other.shape.touches(shape) && other.labels[0] != labels[0] &&
            other.labels[1] != labels[1])
          expected.insert(other.number);
      std::set<unsigned int> found;
      tree.search(shape, labels, 1000,
                  [&](const unsigned int other) { return !found.insert(other).second; });
      EXPECT_EQ(found, expected) << number;
      n_found += found.size();
    }
    EXPECT_GT(n_found, 100U);
  }

  TEST(SegmentTree, LongDiagonalsAndSpokesTakeFewStepsEach)
  {
    constexpr unsigned int n = 50000;
    for (const bool is_hub : {false, true})
    {
      std::vector<SegmentTree::Segment> segments;
      for (unsigned int i = 0; i < n; ++i)
      {
        const double angle = 2 * pi * i / n;
        segments.push_back(
          is_hub ?
            SegmentTree::Segment{{{}, vec(std::cos(angle), std::sin(angle), 0), 1e-6}, i, {n, i}} :
            SegmentTree::Segment{{vec(i, 0, 0), vec(i + n, n, n), 0.1}, i, {n + i, i}});
      }
      SegmentTree tree(segments);
      std::size_t n_found = 0;
      const auto count = [&](unsigned int) { return ++n_found == 0; };
      for (const SegmentTree::Segment &segment : segments)
      {
        tree.search(segment.shape, segment.labels, 60, count);
        tree.search({segment.shape.at(0.5), segment.shape.at(0.5)}, no_labels, 60, count);
      }
      EXPECT_EQ(n_found, n);
      EXPECT_FALSE(tree.has_given_up);
    }
  }

  TEST(SegmentTree, GivesUpOnATangle)
  {
    constexpr unsigned int n = 6000;
    const Capsule same{{}, vec(1, 0, 0), 0.1};
    SegmentTree tree(std::vector<SegmentTree::Segment>(n, {same, 0}));
    std::size_t n_found = 0;
    for (unsigned int i = 0; i < n; ++i)
      tree.search(same, no_labels, 10, [&](unsigned int) { return ++n_found == 0; });
    EXPECT_TRUE(tree.has_given_up);
    EXPECT_LT(n_found, n * n / 4);
  }
} // namespace Tenon::Testing
