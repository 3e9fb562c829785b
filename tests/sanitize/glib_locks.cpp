// SPDX-License-Identifier: LGPL-2.1-or-later
// GLib's locks are futexes in a library that is not instrumented, so ThreadSanitizer cannot see
// that they order anything. These stand in front of them, and tell it.
#include <dlfcn.h>
#include <glib.h>

extern "C" void __tsan_acquire(void* address);
extern "C" void __tsan_release(void* address);

namespace {

template <typename Function>
Function* real(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace

void g_mutex_lock(GMutex* mutex) {
  static auto* const lock = real<decltype(g_mutex_lock)>("g_mutex_lock");
  lock(mutex);
  __tsan_acquire(mutex);
}

gboolean g_mutex_trylock(GMutex* mutex) {
  static auto* const try_lock = real<decltype(g_mutex_trylock)>("g_mutex_trylock");
  const gboolean locked = try_lock(mutex);
  if (locked != FALSE) __tsan_acquire(mutex);
  return locked;
}

void g_mutex_unlock(GMutex* mutex) {
  static auto* const unlock = real<decltype(g_mutex_unlock)>("g_mutex_unlock");
  __tsan_release(mutex);
  unlock(mutex);
}

void g_cond_wait(GCond* cond, GMutex* mutex) {
  static auto* const wait = real<decltype(g_cond_wait)>("g_cond_wait");
  __tsan_release(mutex);
  wait(cond, mutex);
  __tsan_acquire(mutex);
}

gboolean g_cond_wait_until(GCond* cond, GMutex* mutex, gint64 end_time) {
  static auto* const wait = real<decltype(g_cond_wait_until)>("g_cond_wait_until");
  __tsan_release(mutex);
  const gboolean signalled = wait(cond, mutex, end_time);
  __tsan_acquire(mutex);
  return signalled;
}
