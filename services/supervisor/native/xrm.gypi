{
  "targets": [{ "target_name": "xrm", "sources": ["xrm.cc"], "libraries": ["-lX11"] }]
}
