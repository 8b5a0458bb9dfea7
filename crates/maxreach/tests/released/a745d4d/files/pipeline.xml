<?xml version="1.0" encoding="UTF-8"?>
<sdf3 type="sdf" version="1.0">
  <applicationGraph name="pipeline">
    <sdf name="pipeline" type="Pipeline">
      <actor name="camera" type="Camera">
        <port name="tiles" type="out" rate="2"/>
        <port name="idle" type="in" rate="1"/>
        <port name="done" type="out" rate="1"/>
      </actor>
      <actor name="filter" type="Filter">
        <port name="raw" type="in" rate="1"/>
        <port name="clean" type="out" rate="1"/>
        <port name="idle" type="in" rate="1"/>
        <port name="done" type="out" rate="1"/>
      </actor>
      <actor name="encoder" type="Encoder">
        <port name="tiles" type="in" rate="2"/>
        <port name="idle" type="in" rate="1"/>
        <port name="done" type="out" rate="1"/>
      </actor>
      <channel name="raw" srcActor="camera" srcPort="tiles" dstActor="filter" dstPort="raw"/>
      <channel name="clean" srcActor="filter" srcPort="clean" dstActor="encoder" dstPort="tiles"/>
      <channel name="camera" srcActor="camera" srcPort="done" dstActor="camera" dstPort="idle" initialTokens="1"/>
      <channel name="filter" srcActor="filter" srcPort="done" dstActor="filter" dstPort="idle" initialTokens="1"/>
      <channel name="encoder" srcActor="encoder" srcPort="done" dstActor="encoder" dstPort="idle" initialTokens="2"/>
    </sdf>
    <sdfProperties>
      <actorProperties actor="camera">
        <processor type="cpu" default="true"><executionTime time="4"/></processor>
      </actorProperties>
      <actorProperties actor="filter">
        <processor type="cpu" default="true"><executionTime time="7"/></processor>
      </actorProperties>
      <actorProperties actor="encoder">
        <processor type="cpu" default="true"><executionTime time="6"/></processor>
      </actorProperties>
    </sdfProperties>
  </applicationGraph>
</sdf3>
