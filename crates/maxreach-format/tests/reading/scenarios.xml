<?xml version="1.0" encoding="UTF-8"?>
<sdf3 xmlns="uri:sdf3" type="fsmsadf" version="1.0">
  <applicationGraph name="player">
    <fsmsadf>
      <scenariograph name="fetch" type="G">
        <actor name="read" type="A" repetitions="2">
          <port name="in" type="in" rate="1"/>
          <port name="out" type="out" rate="1"/>
          <port name="data" type="out" rate="1"/>
        </actor>
        <actor name="show" type="A" repetitions="0">
          <port name="in" type="in" rate="1"/>
          <port name="out" type="out" rate="1"/>
          <port name="data" type="in" rate="1"/>
        </actor>
        <channel name="reading" srcActor="read" srcPort="out" dstActor="read" dstPort="in" initialTokens="1" persistentTokenNames="disk"/>
        <channel name="showing" srcActor="show" srcPort="out" dstActor="show" dstPort="in" initialTokens="1" persistentTokenNames="screen"/>
        <channel name="frames" srcActor="read" srcPort="data" dstActor="show" dstPort="data" finalTokens="2" persistentFinalTokenNames="first,second"/>
      </scenariograph>
      <scenariograph name="play" type="G">
        <actor name="show" type="A" repetitions="2">
          <port name="in" type="in" rate="1"/>
          <port name="out" type="out" rate="1"/>
          <port name="data" type="in" rate="1"/>
        </actor>
        <actor name="wake" type="A" repetitions="1">
          <port name="in" type="in" rate="1"/>
          <port name="out" type="out" rate="1"/>
          <port name="data" type="out" rate="0"/>
        </actor>
        <channel name="waking" srcActor="wake" srcPort="out" dstActor="wake" dstPort="in" initialTokens="1" persistentTokenNames="disk"/>
        <channel name="showing" srcActor="show" srcPort="out" dstActor="show" dstPort="in" initialTokens="1" persistentTokenNames="screen"/>
        <channel name="queue" srcActor="wake" srcPort="data" dstActor="show" dstPort="data" initialTokens="2" finalTokens="0" persistentTokenNames="first, second"/>
      </scenariograph>
    </fsmsadf>
    <fsmsadfProperties>
      <defaultProperties>
        <actorProperties actor="read"><processor type="cpu" default="true"><executionTime time="3"/></processor></actorProperties>
        <actorProperties actor="show"><processor type="cpu" default="true"><executionTime time="4"/></processor></actorProperties>
        <actorProperties actor="wake"><processor type="cpu" default="true"><executionTime time="1"/></processor></actorProperties>
      </defaultProperties>
      <scenarios>
        <scenario name="load" graph="fetch" reward="0"/>
        <scenario name="plain" graph="play" reward="2"/>
        <scenario name="zoom" graph="play">
          <actorProperties actor="show"><processor type="cpu" default="true"><executionTime time="5"/></processor></actorProperties>
        </scenario>
      </scenarios>
    </fsmsadfProperties>
    <fsm initialstate="shown">
      <state name="loaded" scenario="load"><transition destination="shown"/><transition destination="zoomed"/></state>
      <state name="shown" scenario="plain"><transition destination="loaded"/></state>
      <state name="zoomed" scenario="zoom"><transition destination="loaded"/></state>
    </fsm>
  </applicationGraph>
</sdf3>
