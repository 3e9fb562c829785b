kms_sources = files(
  'device.cpp',
  'objects.cpp',
  'route.cpp',
)
no_kms_sources = files('absent.cpp')
