# SPDX-License-Identifier: LGPL-2.1-or-later
include $(BR2_EXTERNAL_GST_LVDS_PATH)/package/gst-lvds/gst-lvds.mk
