/* A Vulkan driver that passes everything on to llvmpipe, but is reset at the FAIL_AT'th submission. */
#include <dlfcn.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { DEVICE_LOST = -4 };
typedef void *(*Find)(void *owner, const char *name);

static Find findForDevice;
static int (*submit)(void *, uint32_t, void *, uint64_t);
static int (*wait)(void *, void *, uint64_t);
static int submissions;

static int isLost(void) { return submissions >= atoi(getenv("FAIL_AT")); }

static int countedSubmit(void *queue, uint32_t count, void *work, uint64_t fence) {
  submissions++;
  return submit(queue, count, work, fence);
}

static int failingWait(void *device, void *semaphores, uint64_t timeout) {
  int result = wait(device, semaphores, timeout);
  return isLost() ? DEVICE_LOST : result;
}

static void *wrappedFindForDevice(void *device, const char *name) {
  void *found = findForDevice(device, name);
  if (found && strcmp(name, "vkQueueSubmit") == 0) return submit = found, countedSubmit;
  if (found && strstr(name, "vkWaitSemaphores") == name) return wait = found, failingWait;
  return found;
}

static void *real(const char *name) { return dlsym(dlopen("libvulkan_lvp.so", RTLD_NOW), name); }

void *vk_icdGetInstanceProcAddr(void *instance, const char *name) {
  void *found = ((Find)real(__func__))(instance, name);
  if (found && strcmp(name, "vkGetDeviceProcAddr") == 0) return findForDevice = found, wrappedFindForDevice;
  return found;
}

void *vk_icdGetPhysicalDeviceProcAddr(void *instance, const char *name) {
  return ((Find)real(__func__))(instance, name);
}

int vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
  return ((int (*)(uint32_t *))real(__func__))(version);
}
