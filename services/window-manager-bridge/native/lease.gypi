{
  "targets": [
    { "target_name": "lease", "sources": ["lease.cc"], "libraries": ["-lxcb", "-lxcb-randr"] }
  ]
}
