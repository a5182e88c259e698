#include <tenon/simulation/extremes.h>

#include "base/threads.h"
#include "output/number_text.h"
#include "output/parts_json.h"

#include <nlohmann/json.hpp>

#include <ostream>
#include <typeindex>

namespace Tenon::internal
{
  namespace
  {
    std::string
    as_json_text(const std::string &name)
    {
      if (std::ranges::all_of(name, [](const char c)
                              { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; }))
        return '"' + name + '"';
      return nlohmann::json(name).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
    }

    /// The names under which the types of bodies are registered as plugins.
    std::map<std::type_index, std::string>
    body_type_names()
    {
      std::map<std::type_index, std::string> names;
      for (const auto &[name, entry] : registered_plugins(typeid(BodyType)))
      {
        const std::shared_ptr<Plugin> created = entry.create();
        const Plugin &plugin = *created;
        names.emplace(typeid(plugin), name);
      }
      return names;
    }

    /// JSON text with a line for each part. Building a tree of a large model's results would take
    /// as long as solving it.
    class PartLines
    {
    public:
      void
      begin_part(const std::string &name)
      {
        (text += as_json_text(name)) += ": {";
      }

      void
      add(const char *key, const std::span<const double> numbers)
      {
        add_key(key);
        text += '[';
        for (const double &number : numbers)
        {
          if (&number != numbers.data())
            text += ", ";
          add_number(number);
        }
        text += ']';
      }

      void
      add(const char *key, const Vector3 &vector)
      {
        add(key, std::span(vector.begin_raw(), 3));
      }

      void
      add(const RelativeMotion &motion)
      {
        add("relative_displacement", motion.displacement);
        add("relative_rotation", motion.rotation);
        add_key("slipping");
        text += motion.is_slipping ? "true" : "false";
      }

      void
      add(const LargestStress &stress)
      {
        add_key("von_mises");
        add_number(stress.von_mises);
        add_key("at");
        add_number(stress.at);
        add("section_point", std::span(stress.section_point.begin_raw(), 2));
        add("position", stress.position);
      }

      void
      add(const FoundationResult &ground)
      {
        add_key("foundation");
        text += '{';
        add("force", ground.force);
        add("moment", ground.moment);
        add_key("contact_length");
        add_number(ground.contact_length);
        text += '}';
      }

      void
      add(const MemberExtremes &extremes)
      {
        add_key("forces");
        text += '{';
        for (std::size_t r = 0; r < n_resultants; ++r)
        {
          add_key(resultant_names[r]);
          text += '{';
          add_key("min");
          add_number(extremes.forces[r].min.value);
          add_key("max");
          add_number(extremes.forces[r].max.value);
          text += '}';
        }
        text += '}';
        if (!std::isnan(extremes.deflection.value))
          add("deflection", extremes.deflection.value);
        add("span", extremes.span);
      }

      /// Only a joint that @p is_supported has reactions.
      void
      add(const JointPeaks &peaks, const bool is_supported)
      {
        constexpr std::array names = {"displacement", "rotation", "reaction_force",
                                      "reaction_moment"};
        add_key("extremes");
        text += '{';
        for (std::size_t v = 0; v < (is_supported ? 4 : 2); ++v)
        {
          const auto components = [&](Peak PeakRange::*side, double Peak::*field)
          {
            return std::array{peaks[3 * v].*side.*field, peaks[3 * v + 1].*side.*field,
                              peaks[3 * v + 2].*side.*field};
          };
          add_key(names[v]);
          text += '{';
          add("min", components(&PeakRange::min, &Peak::value));
          add("max", components(&PeakRange::max, &Peak::value));
          add("time_of_min", components(&PeakRange::min, &Peak::time));
          add("time_of_max", components(&PeakRange::max, &Peak::time));
          text += '}';
        }
        text += '}';
      }

      void
      add(const char *key, const double number)
      {
        add_key(key);
        add_number(number);
      }

      void
      add_key(const std::string_view key)
      {
        if (text.back() != '{')
          text += ", ";
        ((text += '"') += key) += "\": ";
      }

      std::string text;

    private:
      void
      add_number(const double number)
      {
        std::array<char, room_for_number> digits = {};
        if (std::isfinite(number))
          text.append(digits.data(), put_number(digits.data(), number + 0.) - digits.data());
        else
          text += "null";
      }
    };

    /// Write an object with @p n parts. @p describe begins a part and adds its fields. Only a batch
    /// of the lines is held at a time.
    void
    write_part_object(const std::size_t n,
                      const std::function<void(std::size_t, PartLines &)> &describe,
                      std::ostream &out)
    {
      constexpr std::size_t grain = 128;
      std::vector<PartLines> shares(32);
      out << '{';
      for (std::size_t first = 0; first < n; first += grain * shares.size())
      {
        for_ranges(std::min(n - first, grain * shares.size()), grain,
                   [&](const std::size_t begin, const std::size_t end)
                   {
                     // Neighbouring shares lie in one cache line, for which threads would contend.
                     PartLines lines = std::move(shares[begin / grain]);
                     for (std::size_t i = first + begin; i < first + end; ++i)
                     {
                       lines.text += i == 0 ? "\n    " : ",\n    ";
                       describe(i, lines);
                       lines.text += '}';
                     }
                     shares[begin / grain] = std::move(lines);
                   });
        for (PartLines &lines : shares)
        {
          out << lines.text;
          lines.text.clear();
        }
      }
      out << (n == 0 ? "}" : "\n  }");
    }

    void
    write_modes(const Model &model, const Results &results, std::ostream &out)
    {
      Vector3 mass_so_far;
      out << '[';
      for (std::size_t i = 0; i < results.modes.size(); ++i)
      {
        PartLines head{i == 0 ? "{" : ", {"};
        if (i < results.vibrations.size())
        {
          mass_so_far += results.vibrations[i].effective_mass;
          head.add("frequency", results.vibrations[i].frequency);
          head.add("effective_mass", results.vibrations[i].effective_mass);
          head.add("cumulative_effective_mass", mass_so_far);
        }
        head.add_key("joints");

        const Mode &mode = results.modes[i];
        const auto describe_motion = [&](const std::size_t j, PartLines &lines)
        {
          lines.begin_part(model.joints[j].name);
          lines.add("displacement", mode.joints[j].displacement);
          lines.add("rotation", mode.joints[j].rotation);
        };
        write_part_object(mode.joints.size(), describe_motion, out << head.text);
        out << '}';
      }
      out << ']';
    }
  } // namespace

  void
  write_parts(const Model &model,
              const Results &results,
              const std::optional<Overview> &overview,
              std::ostream &out)
  {
    const auto describe_joint = [&](const std::size_t j, PartLines &lines)
    {
      const JointResult &joint = results.joints[j];
      const Vector3 &q = joint.quaternion.vector_part;
      lines.begin_part(model.joints[j].name);
      lines.add("displacement", joint.displacement);
      lines.add("rotation", joint.rotation);
      lines.add("quaternion", std::array{joint.quaternion.scalar_part, q[0], q[1], q[2]});
      lines.add("reaction_force", joint.reaction_force);
      lines.add("reaction_moment", joint.reaction_moment);
      if (results.dynamics)
      {
        lines.add("velocity", joint.velocity);
        lines.add("angular_velocity", joint.angular_velocity);
      }
      if (overview && j < overview->joint_peaks.size())
        lines.add(overview->joint_peaks[j], model.joints[j].is_supported());
    };
    write_part_object(results.joints.size(), describe_joint, out << ",\n  \"joints\": ");

    const auto describe_link = [&](const std::size_t l, PartLines &lines)
    {
      const LinkResult &link = results.links[l];
      lines.begin_part(model.link_name(link.part, link.joint));
      lines.add("displacement", link.displacement);
      lines.add("offset_coordinates", link.offset_coordinates);
      lines.add("force", link.force);
      lines.add("moment", link.moment);
      lines.add(link.relative);
      if (link.at)
      {
        lines.add("at", *link.at);
        lines.add("travel", link.relative.travel);
      }
    };
    write_part_object(results.links.size(), describe_link, out << ",\n  \"links\": ");

    const auto describe_tie = [&](const std::size_t t, PartLines &lines)
    {
      lines.begin_part(model.ties[t].name);
      lines.add("force", results.ties[t].force);
      lines.add("moment", results.ties[t].moment);
      lines.add(results.ties[t].relative);
    };
    write_part_object(results.ties.size(), describe_tie, out << ",\n  \"ties\": ");

    const std::vector<LargestStress> &stresses = results.largest_stresses;
    const std::map<std::type_index, std::string> type_names = body_type_names();
    const auto describe_member = [&](const std::size_t m, PartLines &lines)
    {
      lines.begin_part(model.part_name(m));
      if (m < results.meshes.size())
      {
        const BodyType &type = model.members[m].body_type();
        const auto name = type_names.find(typeid(type));
        lines.text += fmt::format(R"("type": {}, "degree": {}, "elements": {})",
                                  as_json_text(name != type_names.end() ? name->second : ""),
                                  results.meshes[m].degree, results.meshes[m].n_elements);
      }
      if (!std::isnan(stresses[m].von_mises))
      {
        lines.add_key("largest_stress");
        lines.text += '{';
        lines.add(stresses[m]);
        lines.text += '}';
      }
      if (results.plasticity)
      {
        lines.add("plastic_strain", results.plasticity->parts[m].plastic_strain);
        lines.add("plastic_work", results.plasticity->parts[m].dissipated);
      }
      if (overview && m < overview->members.size())
        lines.add(overview->members[m]);
      if (const auto ground =
            std::ranges::lower_bound(results.foundations, m, {}, &FoundationResult::member);
          ground != results.foundations.end() && ground->member == m)
        lines.add(*ground);
    };
    write_part_object(stresses.size(), describe_member, out << ",\n  \"members\": ");
    if (const std::optional<unsigned int> part = most_stressed_part(results))
    {
      PartLines lines{",\n  \"largest_stress\": {\"member\": " +
                      as_json_text(model.part_name(*part))};
      lines.add(stresses[*part]);
      if (results.dynamics)
        lines.add("time", results.dynamics->time);
      out << lines.text << '}';
    }

    write_modes(model, results, out << ",\n  \"modes\": ");
  }
} // namespace Tenon::internal
