# SPDX-License-Identifier: LGPL-2.1-or-later
################################################################################
#
# gst-lvds
#
################################################################################

GST_LVDS_VERSION = 0.2.0
# The checkout that holds this tree. GST_LVDS_OVERRIDE_SRCDIR names another.
GST_LVDS_SITE = $(BR2_EXTERNAL_GST_LVDS_PATH)/../..
GST_LVDS_SITE_METHOD = local
GST_LVDS_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = --exclude='/build*'
GST_LVDS_LICENSE = LGPL-2.1+
GST_LVDS_LICENSE_FILES = COPYING
GST_LVDS_DEPENDENCIES = gst1-plugins-base gstreamer1 highway host-orc host-pkgconf libpng orc
GST_LVDS_CONF_OPTS = --wrap-mode=nodownload -Dtests=disabled

ifeq ($(BR2_PACKAGE_GST_LVDS_KMS),y)
GST_LVDS_DEPENDENCIES += libdrm
GST_LVDS_CONF_OPTS += -Dkms=enabled
else
GST_LVDS_CONF_OPTS += -Dkms=disabled
endif

ifeq ($(BR2_PACKAGE_GST_LVDS_TOOL),y)
GST_LVDS_DEPENDENCIES += dtc json-glib libglib2
GST_LVDS_CONF_OPTS += -Dtool=enabled
else
GST_LVDS_CONF_OPTS += -Dtool=disabled
endif

$(eval $(meson-package))
