{
  "targets": [{ "target_name": "launcher", "type": "executable", "sources": ["launcher.cc"] }]
}
