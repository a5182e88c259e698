#include "support/gmsh_files.h"

#include <gmsh.h>

namespace Tenon::Testing
{
  TemporaryDirectory::TemporaryDirectory()
  {
    std::string pattern = std::filesystem::temp_directory_path() / "tenon-XXXXXX";
    path = mkdtemp(pattern.data());
  }

  TemporaryDirectory::~TemporaryDirectory()
  {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  std::string
  save_mesh(const std::filesystem::path &file,
            const GmshOptions &options,
            const std::function<void()> &draw)
  {
    gmsh::initialize(0, nullptr, false);
    gmsh::option::setNumber("General.Terminal", 0);
    draw();
    gmsh::option::setNumber("Mesh.MeshSizeMax", options.size);
    gmsh::option::setNumber("Mesh.MshFileVersion", options.version);
    gmsh::option::setNumber("Mesh.Binary", options.binary ? 1 : 0);
    gmsh::option::setNumber("Mesh.RecombineAll", options.quadrilaterals ? 1 : 0);
    gmsh::option::setNumber("Mesh.ElementOrder", options.order);
    gmsh::option::setNumber("Mesh.SecondOrderIncomplete", options.incomplete ? 1 : 0);
    gmsh::model::mesh::generate(3);
    gmsh::write(file);
    gmsh::finalize();
    return "set Shape = mesh\n set File = " + file.string() + "\n";
  }
} // namespace Tenon::Testing
