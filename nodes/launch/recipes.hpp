#pragma once

// The files that tell Docker, or a shell, how to start a deployment's services.

#include "nodes/launch/deployment.hpp"

namespace tappet::nodes::launch {

// Files in the folder `keys`.
inline constexpr const char* admission_key_file = "admission.key";
inline constexpr const char* frame_key_file = "frame.key";
inline constexpr const char* field_key_file = "field.key";
inline constexpr const char* panel_token_file = "panel.token";

[[nodiscard]] std::string dockerfile(const Deployment& deployment);
[[nodiscard]] std::string compose_file(const Deployment& deployment);
[[nodiscard]] std::string stack_file(const Deployment& deployment);
/// `loader` is the path of the dynamic loader within the image.
[[nodiscard]] std::string start_script(const Deployment& deployment, const std::string& loader);

}  // namespace tappet::nodes::launch
