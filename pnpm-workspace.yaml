packages:
  - packages/*
  - bench/peers

# optimization-js lists its development tools as dependencies and never loads them.
overrides:
  optimization-js>browserify: "-"
  optimization-js>inchjs: "-"
  optimization-js>jsdoc: "-"
  optimization-js>semantic-release-cli: "-"
  optimization-js>travis: "-"
patchedDependencies:
  optimization-js@1.5.0: patches/optimization-js@1.5.0.patch

savePrefix: ""
