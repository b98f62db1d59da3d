// Reads the tab-separated files that every binding runs.
#pragma once

#include <Ceval/Value.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

struct Case {
    std::string place;
    std::string expected;
    std::vector<std::pair<std::string, Ceval::Value>> variables;
    std::string source;
    std::string machineCode;
    bool isDecimal;
};

/// Unlike std::stod, it takes subnormal numbers.
inline double number(const std::string& text) {
    char* end = nullptr;
    const double value = std::strtod(text.c_str(), &end);
    if (text.empty() || *end != '\0') {
        throw std::invalid_argument("not a number: " + text);
    }
    return value;
}

inline std::vector<std::string> split(const std::string& text, char separator) {
    std::vector<std::string> parts;
    std::istringstream stream(text);
    for (std::string part; std::getline(stream, part, separator);) {
        parts.push_back(part);
    }
    return parts;
}

/// For a code point of up to 16 bits.
inline std::string utf8(unsigned long point) {
    const auto byte = [](unsigned long bits) { return static_cast<char>(bits); };
    if (point < 0x80) {
        return {byte(point)};
    }
    if (point < 0x800) {
        return {byte(0xC0 | point >> 6), byte(0x80 | (point & 0x3F))};
    }
    return {byte(0xE0 | point >> 12), byte(0x80 | (point >> 6 & 0x3F)), byte(0x80 | (point & 0x3F))};
}

inline std::string unescape(const std::string& text) {
    std::string plain;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (text[at] != '\\') {
            plain += text[at];
        } else if (const char letter = text.at(++at); letter == 'u') {
            plain += utf8(std::stoul(text.substr(at + 1, 4), nullptr, 16));
            at += 4;
        } else {
            plain += letter == 'n' ? '\n' : letter == 'r' ? '\r' : letter == 't' ? '\t' : letter;
        }
    }
    return plain;
}

inline Ceval::Value fromJson(const nlohmann::ordered_json& json) {
    if (json.is_array()) {
        std::vector<Ceval::Value> elements;
        for (const auto& element : json) {
            elements.push_back(fromJson(element));
        }
        return Ceval::Value::list(elements);
    }
    if (json.is_object()) {
        std::vector<std::pair<std::string, Ceval::Value>> fields;
        for (const auto& field : json.items()) {
            fields.emplace_back(field.key(), fromJson(field.value()));
        }
        return Ceval::Value::record(fields);
    }
    if (json.is_string()) {
        return json.get<std::string>();
    }
    if (json.is_boolean()) {
        return json.get<bool>();
    }
    return json.is_null() ? Ceval::Value() : json.get<double>();
}

inline Ceval::Value parseJson(const std::string& text) { return fromJson(nlohmann::ordered_json::parse(text)); }

/// Reads a JSON object, or `name=number` with spaces between.
inline std::vector<std::pair<std::string, Ceval::Value>> readVariables(const std::string& text) {
    std::vector<std::pair<std::string, Ceval::Value>> variables;
    if (text[0] == '{') {
        const Ceval::Value record = parseJson(text);
        for (const std::string& name : record.keys()) {
            variables.emplace_back(name, record[name]);
        }
        return variables;
    }
    for (const std::string& pair : split(text, ' ')) {
        const std::size_t equals = pair.find('=');
        variables.emplace_back(pair.substr(0, equals), number(pair.substr(equals + 1)));
    }
    return variables;
}

inline std::vector<Case> readCases(const std::filesystem::path& path) {
    std::vector<Case> cases;
    std::ifstream file(path);
    std::size_t lineNumber = 0;
    for (std::string line; std::getline(file, line);) {
        ++lineNumber;
        if (line.empty() || line.rfind("##", 0) == 0) {
            continue;
        }
        auto fields = split(line, '\t');
        fields.resize(4);
        const std::string place = path.filename().string() + ":" + std::to_string(lineNumber) + ": " + fields[2];
        const bool isDecimal = path.filename() == "decimals.tsv";
        cases.push_back(
            {place, fields[0], readVariables(fields[1]), unescape(fields[2]), unescape(fields[3]), isDecimal});
    }
    return cases;
}
