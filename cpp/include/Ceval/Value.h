// Numbers, texts, lists, records and null.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "internal/Bridge.h"

namespace Ceval {

/// A value of the language. It never changes, copies share it, and threads may too.
/// Reading it as a kind that it is not throws a `Type` error, and a part that it lacks a `Value` error.
class Value {
public:
    enum class Kind {
        Null = JEVAL_KIND_NULL,
        Number = JEVAL_KIND_NUMBER,
        Text = JEVAL_KIND_TEXT,
        List = JEVAL_KIND_LIST,
        Record = JEVAL_KIND_RECORD,
    };

    /// Null.
    Value() : Value(made(jeval_value_new_null)) {}
    Value(std::nullptr_t) : Value() {}

    /// A number. An integer stays exact for decimal code, and `true` is 1.
    template <typename Number, std::enable_if_t<std::is_arithmetic_v<Number>, int> = 0>
    Value(Number number) : Value(ofNumber(number)) {}

    /// `'a'` would be the number 97. Write `"a"`.
    Value(char) = delete;

    Value(const char* text) : Value(ofText(text)) {}
    Value(const std::string& text) : Value(ofText(text)) {}
    Value(std::string_view text) : Value(ofText(text)) {}

    /// A number from text such as `-19.99`, exact to 34 digits. Code that is not decimal gets the nearest double.
    static Value decimal(CevalInternal::Text digits) { return made(jeval_value_new_decimal, digits.data, digits.size); }

    static Value list(const std::vector<Value>& elements) {
        std::vector<const JevalValue*> values;
        values.reserve(elements.size());
        for (const Value& element : elements) {
            values.push_back(element.handle_.get());
        }
        return made(jeval_value_new_list, values.data(), values.size());
    }

    /// The last value of a repeated name counts.
    static Value record(const std::vector<std::pair<std::string, Value>>& fields) {
        std::vector<JevalName> names;
        std::vector<const JevalValue*> values;
        for (const auto& [name, value] : fields) {
            names.push_back({name.data(), name.size()});
            values.push_back(value.handle_.get());
        }
        return made(jeval_value_new_record, names.data(), values.data(), values.size());
    }

    Kind kind() const noexcept { return static_cast<Kind>(jeval_value_kind(handle_.get())); }

    /// A number as the nearest double, and null as NaN.
    double number() const { return CevalInternal::get<double>(jeval_value_number, handle_.get()); }

    std::string text() const {
        const char* content = nullptr;
        const auto length = CevalInternal::get<std::size_t>(jeval_value_text, handle_.get(), &content);
        return std::string(content, length);
    }

    /// What `str` gives: a text as it is, and anything else as source text. For a decimal, those are its exact digits.
    std::string str() const {
        return kind() == Kind::Text ? text() : CevalInternal::make<char>(jeval_value_source, handle_.get()).get();
    }

    /// The number of a list's elements or of a record's fields.
    std::size_t size() const { return CevalInternal::get<std::size_t>(jeval_value_count, handle_.get()); }

    /// An element of a list, counted from 0. No index counts from the end.
    Value operator[](std::size_t index) const { return made(jeval_value_element, handle_.get(), index); }

    /// A field of a record.
    Value operator[](CevalInternal::Text name) const {
        return made(jeval_value_field, handle_.get(), name.data, name.size);
    }

    /// The names of a record's fields, in order.
    std::vector<std::string> keys() const {
        const Value list = made(jeval_value_keys, handle_.get());
        std::vector<std::string> names(list.size());
        for (std::size_t index = 0; index < names.size(); ++index) {
            names[index] = list[index].text();
        }
        return names;
    }

    /// By kind and content. The order of fields counts, and NaN equals nothing.
    /// A double equals the integer or decimal that is its shortest spelling or its exact value.
    friend bool operator==(const Value& left, const Value& right) noexcept {
        return jeval_value_equals(left.handle_.get(), right.handle_.get()) != 0;
    }
    friend bool operator!=(const Value& left, const Value& right) noexcept { return !(left == right); }

private:
    friend class VM;

    explicit Value(CevalInternal::Owned<JevalValue> handle) : handle_(std::move(handle)) {}

    template <typename Function, typename... Arguments>
    static Value made(Function function, Arguments... arguments) {
        return Value(CevalInternal::make<JevalValue>(function, arguments...));
    }

    static Value ofText(CevalInternal::Text text) { return made(jeval_value_new_text, text.data, text.size); }

    template <typename Number>
    static Value ofNumber(Number number) {
        if constexpr (std::is_integral_v<Number> && sizeof(Number) >= sizeof(double)) {
            return decimal(std::to_string(number));
        } else {
            return made(jeval_value_new_number, static_cast<double>(number));
        }
    }

    std::shared_ptr<const JevalValue> handle_;
};

}  // namespace Ceval
