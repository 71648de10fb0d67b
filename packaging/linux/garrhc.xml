<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-garrhc">
    <comment>GA-RRHC project</comment>
    <sub-class-of type="application/json"/>
    <icon name="garrhc"/>
    <glob pattern="*.garrhc"/>
  </mime-type>
</mime-info>
