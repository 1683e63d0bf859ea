<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="model/obj">
    <comment>OBJ model</comment>
    <glob pattern="*.obj"/>
  </mime-type>
  <mime-type type="model/step">
    <comment>STEP model</comment>
    <glob pattern="*.step"/>
    <glob pattern="*.stp"/>
  </mime-type>
  <mime-type type="model/stl">
    <comment>STL mesh</comment>
    <glob pattern="*.stl"/>
  </mime-type>
  <mime-type type="model/gltf+json">
    <comment>glTF model</comment>
    <glob pattern="*.gltf"/>
  </mime-type>
  <mime-type type="model/gltf-binary">
    <comment>Binary glTF model</comment>
    <glob pattern="*.glb"/>
  </mime-type>
  <mime-type type="model/vnd.usda">
    <comment>USD text layer</comment>
    <glob pattern="*.usda"/>
  </mime-type>
  <mime-type type="model/vnd.usdz+zip">
    <comment>USD package</comment>
    <glob pattern="*.usdz"/>
  </mime-type>
  <mime-type type="model/x-usd">
    <comment>USD layer</comment>
    <glob pattern="*.usd"/>
    <glob pattern="*.usdc"/>
  </mime-type>
  <mime-type type="model/x-ply">
    <comment>PLY mesh</comment>
    <glob pattern="*.ply"/>
  </mime-type>
  <mime-type type="model/x-bezier-patches">
    <comment>Bézier patches</comment>
    <glob pattern="*.bpt"/>
    <glob pattern="*.bez"/>
  </mime-type>
</mime-info>
