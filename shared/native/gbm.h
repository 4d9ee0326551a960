#pragma once
#include <napi.h>

void exportGbm(Napi::Env env, Napi::Object exports);
