<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-onp-project">
    <comment>ONP Studio project</comment>
    <icon name="onp-studio"/>
    <glob pattern="*.onp" weight="80"/>
  </mime-type>
</mime-info>
