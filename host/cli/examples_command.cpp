#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <iostream>

#include "host/cli/command.hpp"
#include "host/output/output_folder.hpp"
#include "host/output/text_table.hpp"
#include "host/support/embedded.hpp"
#include "host/support/text.hpp"

namespace shoal::cli {
namespace {

namespace fs = std::filesystem;

std::string file_name(const EmbeddedFile& file) { return fs::path(file.name).filename(); }
std::string model_name(const EmbeddedFile& file) { return fs::path(file.name).stem(); }
bool is_model(const EmbeddedFile& file) { return file_name(file).ends_with(".toml"); }

/// Read from the text, because a model with data cannot be parsed without its files on a disk.
std::string title_of(const EmbeddedFile& model) {
  constexpr std::string_view kKey = "\ntitle = \"";
  const std::string text = fmt::format("\n{}", model.text);
  const std::size_t key = text.find(kKey);
  if (key == std::string::npos) return "";
  const std::size_t start = key + kKey.size();
  return text.substr(start, text.find('"', start) - start);
}

void list_models() {
  TextTable table({"name", "model"}, 2);
  for (const EmbeddedFile& file : example_files())
    if (is_model(file)) table.add({model_name(file), title_of(file)});
  std::cout << table.text()
            << "\n`shoal examples NAME` prints one, and --out DIR writes it with its data.\n";
}

/// The model, followed by the data files that it names.
std::vector<EmbeddedFile> files_of(const std::string& name) {
  std::vector<EmbeddedFile> files;
  std::vector<std::string> known;
  for (const EmbeddedFile& file : example_files()) {
    if (!is_model(file)) continue;
    known.push_back(model_name(file));
    if (name == model_name(file) || name == file_name(file)) files.push_back(file);
  }
  if (files.empty())
    Place{.text = name}.refuse("there is no such example", suggestion(name, known));
  const std::string_view text = files.front().text;
  for (const EmbeddedFile& file : example_files())
    if (!is_model(file) && text.find(file_name(file)) != std::string_view::npos)
      files.push_back(file);
  return files;
}

void write_files(const std::vector<EmbeddedFile>& files, const Place& out) {
  OutputFolder folder(out.text);
  std::string written;
  for (const EmbeddedFile& file : files) {
    const fs::path path = fs::path(out.text) / file_name(file);
    if (fs::exists(path) && read_file(path) != file.text)
      out.refuse(fmt::format("{} is there already, and differs from the example", file_name(file)),
                 "Move it away, or name another folder.");
    folder.open(file_name(file)) << file.text;
    written += path.string() + '\n';
  }
  folder.commit();
  std::cout << written;
}

ExitCode show_examples(const std::string& name, const commands::Request& request,
                       const commands::Audience& /*audience*/) {
  if (name.empty()) {
    if (request.has("out"))
      request.place("out").refuse("no example is named", "Write: shoal examples NAME --out DIR");
    list_models();
    return kDone;
  }
  const std::vector<EmbeddedFile> files = files_of(name);
  if (request.has("out")) {
    write_files(files, request.place("out"));
    return kDone;
  }
  std::cout << files.front().text;
  for (const EmbeddedFile& data : std::span(files).subspan(1))
    std::cerr << "note: This model reads " << file_name(data) << ". --out DIR writes both.\n";
  return kDone;
}

}  // namespace

Command examples_command() {
  return {options::kExamples, "List the bundled models, or print one to start from", show_examples,
          Command::Operand::kExampleName};
}

}  // namespace shoal::cli
