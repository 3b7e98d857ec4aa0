<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-indri">
    <comment>Indri analysis</comment>
    <sub-class-of type="application/zip"/>
    <icon name="indri"/>
    <glob pattern="*.indri"/>
    <!-- A zip whose first member is the description. The priority is above zip's own. -->
    <magic priority="70">
      <match type="string" offset="0" value="PK\003\004">
        <match type="string" offset="30" value="analysis.json"/>
      </match>
    </magic>
  </mime-type>
  <mime-type type="application/x-sdif">
    <comment>SDIF sound description</comment>
    <acronym>SDIF</acronym>
    <expanded-acronym>Sound Description Interchange Format</expanded-acronym>
    <generic-icon name="audio-x-generic"/>
    <glob pattern="*.sdif"/>
    <magic priority="50">
      <match type="string" offset="0" value="SDIF\000"/>
    </magic>
  </mime-type>
</mime-info>
