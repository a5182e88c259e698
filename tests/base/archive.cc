#include "base/archive.h"
#include "base/collective.h"
#include "support/helpers.h"

namespace Tenon::Testing
{
  namespace
  {
    /// The list is longer than two pieces. Ranks take turns in stretches of the given length, and
    /// name their places backwards.
    internal::Archive::Share
    share_in_turns(std::vector<double> &list, const std::size_t stretch)
    {
      namespace MPI = dealii::Utilities::MPI;
      internal::Archive::Share share;
      for (std::size_t turn = (list.size() + stretch - 1) / stretch; turn-- > 0;)
        if (turn % MPI::n_mpi_processes(MPI_COMM_WORLD) == MPI::this_mpi_process(MPI_COMM_WORLD))
          for (std::size_t i = turn * stretch; i < std::min(list.size(), (turn + 1) * stretch); ++i)
            share.add(i, list[i]);
      return share;
    }
  } // namespace

  TEST(ParallelArchive, JoinsSharesAndDealsThemOutAnew)
  {
    std::vector<double> list(150001);
    std::iota(list.begin(), list.end(), 0.5);
    internal::Archive written;
    written.keep("list", list.size(), share_in_turns(list, 777));
    std::string bytes;
    written.gather_while(MPI_COMM_WORLD, [&] { bytes = written.to_string(); });
    const std::vector<char> everywhere =
      internal::concatenate(MPI_COMM_WORLD, std::vector(bytes.begin(), bytes.end()));

    internal::Archive read(std::string_view(everywhere.data(), everywhere.size()));
    std::vector<double> whole;
    read.keep("list", whole);
    EXPECT_TRUE(whole == list);

    std::vector<double> own(list.size());
    read.keep("list", own.size(), share_in_turns(own, 40000));
    dealii::Utilities::MPI::sum(own, MPI_COMM_WORLD, own);
    EXPECT_TRUE(own == list);
  }

  TEST(ParallelArchive, ReleasesAllRanksIfWritingFails)
  {
    std::vector<double> list(150001);
    internal::Archive archive;
    archive.keep("list", list.size(), share_in_turns(list, 1000));
    const auto fail_within_list = [](const std::string_view piece)
    {
      if (piece.size() > 1000)
        throw Error("the disk is full");
    };
    EXPECT_THAT(
      message_of<Error>(
        [&] { archive.gather_while(MPI_COMM_WORLD, [&] { archive.write(fail_within_list); }); }),
      HasSubstr("the disk is full"));
  }
} // namespace Tenon::Testing
