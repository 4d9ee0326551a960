// Xauthority files, as libXau reads them. system.ts documents the call.
#include <X11/Xauth.h>

#include <cstdio>
#include <memory>

#include "system.h"

namespace {

Napi::Value readAuthority(const Napi::CallbackInfo& info) {
  const Napi::Env env = info.Env();
  auto entries = Napi::Array::New(env);
  const std::unique_ptr<FILE, int (*)(FILE*)> file(fopen(cStringOf(info[0]).c_str(), "rbe"), fclose);
  while (file) {
    const std::unique_ptr<Xauth, void (*)(Xauth*)> read(XauReadAuth(file.get()), XauDisposeAuth);
    if (!read) break;
    auto entry = Napi::Object::New(env);
    entry.Set("family", read->family);
    entry.Set("address", Napi::Buffer<char>::Copy(env, read->address, read->address_length));
    entry.Set("number", std::string(read->number, read->number_length));
    entry.Set("name", std::string(read->name, read->name_length));
    entry.Set("data", Napi::Buffer<char>::Copy(env, read->data, read->data_length));
    entries.Set(entries.Length(), entry);
  }
  return entries;
}

}  // namespace

void exportAuthority(Napi::Env env, Napi::Object exports) {
  exports.Set("readAuthority", Napi::Function::New<readAuthority>(env));
}
