// shoal._core: the C++ interface, with its documents as Python objects and the GIL released.

#include <nanobind/nanobind.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "host/api/keywords.hpp"
#include "host/api/result_content.hpp"
#include "host/python/fields.hpp"
#include "host/python/listener.hpp"

namespace shoal::python {
namespace {

namespace nb = nanobind;
using api::Model;
using api::Options;
using api::Result;
using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

/// A method of the model that takes a Python listener after its own arguments.
template <class... Subject, class Method>
auto listened_to(Method method) {
  return [method](const Model& model, const Subject&... subject, Options options,
                  nb::handle python_listener) {
    Listener listener(python_listener);
    return listener.follow(std::move(options), [&](const Options& followed) {
      return (model.*method)(subject..., followed);
    });
  };
}

template <class Error>
nb::object bind_error(nb::module_& module, const char* name, nb::handle bases, const char* doc) {
  const std::string public_name = std::string("shoal.") + name;
  nb::object type =
      nb::steal(PyErr_NewExceptionWithDoc(public_name.c_str(), doc, bases.ptr(), nullptr));
  module.attr(name) = type;
  nb::register_exception_translator(
      [](const std::exception_ptr& thrown, void* python_type) {
        try {
          std::rethrow_exception(thrown);
        } catch (const Error& error) {
          PyErr_SetObject(static_cast<PyObject*>(python_type), decoded(error.what()).ptr());
        }
      },
      type.ptr());
  return type;
}

void bind_errors(nb::module_& module) {
  const nb::object base =
      bind_error<api::Error>(module, "Error", PyExc_Exception, "The base of Shoal's errors.");
  bind_error<api::InputError>(module, "InputError",
                              nb::make_tuple(base, nb::handle(PyExc_ValueError)),
                              "A bad model or option. The message names the cause and a remedy.");
  bind_error<api::RunError>(module, "RunError",
                            nb::make_tuple(base, nb::handle(PyExc_RuntimeError)),
                            "Work that could not be completed, as when every path fails.");
}

void bind_arguments(nb::module_& module) {
  using Text = std::optional<std::string>;
  nb::class_<api::Number>(module, "Number")
      .def_static("of_whole", [](std::uint64_t value) { return api::Number(value); })
      .def_static("of_real", [](double value) { return api::Number(value); })
      .def_static("of_text", [](const std::string& text) { return api::Number(text); });
  nb::class_<api::Axis>(module, "Axis").def(nb::init<std::string, std::vector<api::Number>>());
  nb::class_<api::Question>(module, "Question")
      .def(nb::init<std::string, api::Number, api::Number, Text, Text, Text>(), nb::arg(),
           nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg().none());
  auto keywords = nb::class_<Options>(module, "Options").def(nb::init<>());
  api::for_each_keyword([&](options::Name name, auto member) {
    keywords.def_rw(std::string(name.row().name).c_str(), member);
  });
}

void bind_result(nb::module_& module) {
  nb::class_<Document>(module, "Document")
      .def_static("parse", &Document::parse, WithoutGil())
      .def("text", &Document::text, WithoutGil())
      .def("with_lists", [](const Document& document) { return to_python(document.tree(), false); })
      .def("with_arrays",
           [](const Document& document) { return to_python(document.tree(), true); });
  nb::class_<Result>(module, "Result")
      .def("succeeded", &Result::succeeded)
      .def("document", [](const Result& result) { return *Result::Content::of(result).document; })
      .def("text", [](const Result& result) { return decoded(result.text()); })
      .def("html", &Result::html, WithoutGil());
}

void bind_model(nb::module_& module) {
  nb::class_<Model>(module, "Model")
      .def_static("load", &Model::load, WithoutGil())
      .def_static("parse", &Model::parse, WithoutGil())
      .def("text", [](const Model& model) { return decoded(model.text()); })
      .def("run", listened_to<>(&Model::run))
      .def("scan", listened_to<std::vector<api::Axis>>(&Model::scan))
      .def("analyze", listened_to<>(&Model::analyze))
      .def("solve", listened_to<api::Question>(&Model::solve))
      .def("validate", listened_to<>(&Model::validate));
}

}  // namespace
}  // namespace shoal::python

NB_MODULE(_core, module) {
  using namespace shoal::python;
  module.def("version", &shoal::api::version);
  bind_errors(module);
  bind_arguments(module);
  bind_result(module);
  bind_model(module);
}
