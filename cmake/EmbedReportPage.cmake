# Run as a script: joins the report's page, style and scripts, and writes them to OUTPUT as the C++
# function report_page(). In a file's place, the page has a comment "embed NAME". FOLDER holds our
# files, and THREE those of three.js.
file(READ ${FOLDER}/page.html page)
string(REGEX MATCHALL "<!-- embed [^ ]+ -->" places "${page}")
foreach(place IN LISTS places)
  string(REGEX REPLACE "<!-- embed ([^ ]+) -->" "\\1" name "${place}")
  if(name MATCHES "^three/(.*)")
    file(READ ${THREE}/${CMAKE_MATCH_1} text)
  else()
    file(READ ${FOLDER}/${name} text)
  endif()
  if(text MATCHES "</script|<!--")
    message(FATAL_ERROR "${name} cannot be embedded: it has text that ends a script in HTML.")
  endif()

  if(name MATCHES "\\.js$")
    set(text "<script>\n${text}\n</script>")
  elseif(name MATCHES "\\.css$")
    set(text "<style>\n${text}</style>")
  endif()
  string(REPLACE "${place}" "${text}" page "${page}")
endforeach()

file(WRITE ${OUTPUT} "#include <string_view>

namespace Tenon::internal
{
  std::string_view
  report_page()
  {
    using namespace std::string_view_literals;
    return R\"tenon_page(${page})tenon_page\"sv;
  }
}
")
