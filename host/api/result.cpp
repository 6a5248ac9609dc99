#include "host/api/public_errors.hpp"
#include "host/api/result_content.hpp"

namespace shoal::api {

bool Result::succeeded() const { return content_->succeeded; }
const std::vector<std::string>& Result::warnings() const { return content_->warnings; }
const std::string& Result::text() const { return content_->text; }
std::string Result::html() const { return content_->page ? report::html(content_->page()) : ""; }

const std::string& Result::json() const {
  std::call_once(content_->is_written, [&] { content_->json = content_->document->text(); });
  return content_->json;
}

double Result::number(const std::string& pointer) const {
  return with_public_errors([&] { return content_->document->number(pointer); });
}

std::vector<double> Result::numbers(const std::string& pointer) const {
  return with_public_errors([&] { return content_->document->numbers(pointer); });
}

}  // namespace shoal::api
