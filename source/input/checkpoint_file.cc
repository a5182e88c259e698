#include <tenon/base/exceptions.h>

#include "base/checksum.h"
#include "base/text_file.h"
#include "input/checkpoint_file.h"
#include "output/files.h"

#include <limits>
#include <ostream>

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
    const std::string contents = read_bytes(file, std::numeric_limits<std::size_t>::max());
    std::string_view bytes = contents;
    if (!bytes.starts_with(signature))
      throw InputError("it is damaged, or is no checkpoint of Tenon's");
    bytes.remove_suffix(Checksum::n_digits);
    if (bytes.size() < signature.size() || !contents.ends_with(Checksum().add(bytes).digits()))
      throw InputError("it is damaged: its checksum does not match");
    bytes.remove_prefix(signature.size());
    if (!bytes.starts_with(version_line))
      throw InputError("a later version of Tenon wrote it, in a format that this one cannot read");
    return Archive(bytes.substr(version_line.size()));
  }
} // namespace Tenon::internal
