# Writes OUTPUT, a C++ file that holds the text of each of SOURCES, named relative to ROOT.
set(entries "")
foreach(name IN LISTS SOURCES)
  file(READ ${ROOT}/${name} text)
  string(APPEND entries "      {\"${name}\", R\"embedded(${text})embedded\"},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"host/codegen/program.hpp\"

std::span<const shoal::SourceFile> shoal::kernel_sources() {
  static constexpr SourceFile kSources[] = {
${entries}  };
  return kSources;
}
")
