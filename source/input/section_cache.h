#pragma once

#include <tenon/base/subsection.h>
#include <tenon/section/section.h>

#include <map>

namespace Tenon::internal
{
  /**
   * The materials and sections of earlier models, by the text that describes them. A model that
   * describes one in the same way gets the same object, with all that it has computed.
   */
  class SectionCache
  {
  public:
    /// Return a text that is the same only for subsections with the same values, whose files have
    /// the same contents.
    static std::string describe(const Subsection &input);

    /// Return the material of this @p description. If there is none, @p fresh becomes it.
    std::shared_ptr<Material> share(const std::string &description,
                                    std::shared_ptr<Material> fresh);

    /// Return a number that only this shared material has ever had, or 0 for any other.
    std::size_t number_of(const Material *material) const;

    /// Return the section of this @p description, or null.
    std::shared_ptr<const Section> find(const std::string &description);
    void add(const std::string &description, std::shared_ptr<const Section> section);

    /**
     * Note that the present model bends, twists or heats a section in a way of its own. The section
     * keeps a law for each such way, so it is dropped after some such models, to bound the memory.
     */
    void note_growth(const Section &section);

    /// Call it after each model. It drops what has grown, or has not been used for long.
    void tidy();

  private:
    template <typename Part>
    struct Kept
    {
      std::shared_ptr<Part> part;
      std::size_t last_use = 0;
      std::size_t number = 0;
      unsigned int n_growths = 0;
    };

    std::map<std::string, Kept<Material>> materials;
    std::map<std::string, Kept<const Section>> sections;

    /// The number of the present model.
    std::size_t now = 0;
    std::size_t n_materials = 0;
  };
} // namespace Tenon::internal
