tool_sources += files(
  'power_steps.cpp',
  'trial.cpp',
)
