# cmake -DFILES=a;b -DOUTPUT=assets.cpp -P embed.cmake
#
# Writes the definition of panel_assets() (nodes/monitor/web/assets.hpp), with each file as a string.
set(entries "")
foreach(path ${FILES})
  cmake_path(GET path FILENAME name)
  file(READ ${path} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${bytes}")
  string(APPEND entries "    {\"${name}\", \"${escaped}\"},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"nodes/monitor/web/assets.hpp\"

std::span<const tappet::nodes::monitor::Asset> tappet::nodes::monitor::panel_assets() {
  static constexpr Asset assets[]{
${entries}  };
  return assets;
}
")
