#include <tenon/base/exceptions.h>

#include "base/checksum.h"
#include "base/text_file.h"
#include "output/files.h"
#include "run/checkpoint_file.h"

#include <fmt/format.h>

#include <fstream>

namespace Tenon::internal
{
  namespace
  {
    constexpr std::string_view signature = "Tenon checkpoint, format ";
    constexpr std::string_view version_line = "1\n";
  } // namespace

  void
  write_checkpoint(const std::filesystem::path &file, const Archive &archive)
  {
    replace_file(
      file,
      [&](std::ostream &out)
      {
        Checksum checksum;
        const auto put = [&](const std::string_view piece)
        {
          checksum.add(piece);
          out << piece;
        };
        put(signature);
        put(version_line);
        archive.write(put);
        out << checksum.digits();
      },
      Survives::a_power_cut);
  }

  Archive
  read_checkpoint(const std::filesystem::path &file)
  {
    // The file is read piece by piece, since a large run's is too large for one rank.
    const auto stream = std::make_shared<std::ifstream>(open_bytes(file));
    const auto next = [&](const std::size_t n)
    {
      std::string piece(n, 0);
      piece.resize(stream->read(piece.data(), std::ssize(piece)).gcount());
      return piece;
    };
    if (next(signature.size()) != signature)
      throw InputError("it is damaged, or is no checkpoint of Tenon's");

    const auto size = static_cast<std::size_t>(stream->seekg(0, std::ios::end).tellg());
    const std::size_t heading = signature.size() + version_line.size();
    const std::size_t n_checked = size - Checksum::n_digits;
    constexpr std::size_t piece_size = 1U << 20U;
    Checksum checksum;
    stream->seekg(0);
    for (std::size_t done = 0; done < n_checked; done += piece_size)
      checksum.add(next(std::min(piece_size, n_checked - done)));
    if (n_checked < heading || next(Checksum::n_digits) != checksum.digits())
      throw InputError("it is damaged: its checksum does not match");

    stream->seekg(signature.size());
    if (next(version_line.size()) != version_line)
      throw InputError("a later version of Tenon wrote it, in a format that this one cannot read");
    return {stream, n_checked - heading};
  }

  void
  refuse_checkpoint(const std::filesystem::path &file, std::string cause)
  {
    if (cause.ends_with('.'))
      cause.pop_back();
    throw InputError(fmt::format("Cannot resume from the checkpoint \"{}\": {}. To start anew, "
                                 "leave out --resume.",
                                 file.string(), cause));
  }
} // namespace Tenon::internal
