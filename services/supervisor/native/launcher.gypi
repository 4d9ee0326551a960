{
  "targets": [
    { "target_name": "launcher", "type": "executable", "sources": ["launcher.cc"],
      # Every command runs it twice, and loading libstdc++ would take longer than all its work.
      "ldflags": ["-static-libstdc++", "-static-libgcc", "-Wl,--gc-sections"], "ldflags!": ["-rdynamic"] },
    { "target_name": "holder", "type": "executable", "sources": ["holder.cc"], "libraries": ["-lxcb"] }
  ]
}
