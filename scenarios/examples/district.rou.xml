<!-- Made by make-district.sh. -->
<routes>
  <vType id="car" length="4.5" minGap="2" accel="2" decel="3" tau="1.2"/>
  <routeDistribution id="west">
    <route probability="0.6000" edges="west-market market-square_w square_w-square_e square_e-station station-east"/>
    <route probability="0.0444" edges="west-market market-square_w square_w-south_w"/>
    <route probability="0.0444" edges="west-market market-square_w square_w-square_e square_e-park_e park_e-north_e"/>
    <route probability="0.0444" edges="west-market market-square_w square_w-square_e square_e-park_e park_e-church church-northeast"/>
    <route probability="0.0444" edges="west-market market-mill mill-school school-northwest"/>
    <route probability="0.0444" edges="west-market market-mill mill-school school-school_n"/>
    <route probability="0.0444" edges="west-market market-market_s"/>
    <route probability="0.0444" edges="west-market market-square_w square_w-square_e square_e-park_e park_e-church church-church_n"/>
    <route probability="0.0444" edges="west-market market-square_w square_w-square_e square_e-station station-station_s"/>
    <route probability="0.0444" edges="west-market market-mill mill-mill_w"/>
  </routeDistribution>
  <flow id="west" route="west" type="car" end="600" period="exp(0.08333)" departLane="best" departSpeed="max"/>
  <routeDistribution id="east">
    <route probability="0.6000" edges="east-station station-square_e square_e-square_w square_w-market market-west"/>
    <route probability="0.0444" edges="east-station station-square_e square_e-square_w square_w-south_w"/>
    <route probability="0.0444" edges="east-station station-church church-park_e park_e-north_e"/>
    <route probability="0.0444" edges="east-station station-church church-northeast"/>
    <route probability="0.0444" edges="east-station station-church church-park_e park_e-park_w park_w-school school-northwest"/>
    <route probability="0.0444" edges="east-station station-church church-park_e park_e-park_w park_w-school school-school_n"/>
    <route probability="0.0444" edges="east-station station-square_e square_e-square_w square_w-market market-market_s"/>
    <route probability="0.0444" edges="east-station station-church church-church_n"/>
    <route probability="0.0444" edges="east-station station-station_s"/>
    <route probability="0.0444" edges="east-station station-square_e square_e-square_w square_w-market market-mill mill-mill_w"/>
  </routeDistribution>
  <flow id="east" route="east" type="car" end="600" period="exp(0.08333)" departLane="best" departSpeed="max"/>
  <routeDistribution id="north_w">
    <route probability="0.0444" edges="north_w-park_w park_w-park_e park_e-church church-station station-east"/>
    <route probability="0.0444" edges="north_w-park_w park_w-square_w square_w-market market-west"/>
    <route probability="0.6000" edges="north_w-park_w park_w-square_w square_w-south_w"/>
    <route probability="0.0444" edges="north_w-park_w park_w-park_e park_e-church church-northeast"/>
    <route probability="0.0444" edges="north_w-park_w park_w-school school-northwest"/>
    <route probability="0.0444" edges="north_w-park_w park_w-school school-school_n"/>
    <route probability="0.0444" edges="north_w-park_w park_w-square_w square_w-market market-market_s"/>
    <route probability="0.0444" edges="north_w-park_w park_w-park_e park_e-church church-church_n"/>
    <route probability="0.0444" edges="north_w-park_w park_w-park_e park_e-church church-station station-station_s"/>
    <route probability="0.0444" edges="north_w-park_w park_w-school school-mill mill-mill_w"/>
  </routeDistribution>
  <flow id="north_w" route="north_w" type="car" end="600" period="exp(0.06944)" departLane="best" departSpeed="max"/>
  <routeDistribution id="south_e">
    <route probability="0.0444" edges="south_e-square_e square_e-station station-east"/>
    <route probability="0.0444" edges="south_e-square_e square_e-square_w square_w-market market-west"/>
    <route probability="0.6000" edges="south_e-square_e square_e-park_e park_e-north_e"/>
    <route probability="0.0444" edges="south_e-square_e square_e-park_e park_e-church church-northeast"/>
    <route probability="0.0444" edges="south_e-square_e square_e-park_e park_e-park_w park_w-school school-northwest"/>
    <route probability="0.0444" edges="south_e-square_e square_e-park_e park_e-park_w park_w-school school-school_n"/>
    <route probability="0.0444" edges="south_e-square_e square_e-square_w square_w-market market-market_s"/>
    <route probability="0.0444" edges="south_e-square_e square_e-park_e park_e-church church-church_n"/>
    <route probability="0.0444" edges="south_e-square_e square_e-station station-station_s"/>
    <route probability="0.0444" edges="south_e-square_e square_e-square_w square_w-market market-mill mill-mill_w"/>
  </routeDistribution>
  <flow id="south_e" route="south_e" type="car" end="600" period="exp(0.06944)" departLane="best" departSpeed="max"/>
  <routeDistribution id="northwest">
    <route probability="0.0444" edges="northwest-school school-park_w park_w-park_e park_e-church church-station station-east"/>
    <route probability="0.0444" edges="northwest-school school-mill mill-market market-west"/>
    <route probability="0.0444" edges="northwest-school school-park_w park_w-square_w square_w-south_w"/>
    <route probability="0.0444" edges="northwest-school school-park_w park_w-park_e park_e-north_e"/>
    <route probability="0.6000" edges="northwest-school school-park_w park_w-park_e park_e-church church-northeast"/>
    <route probability="0.0444" edges="northwest-school school-school_n"/>
    <route probability="0.0444" edges="northwest-school school-mill mill-market market-market_s"/>
    <route probability="0.0444" edges="northwest-school school-park_w park_w-park_e park_e-church church-church_n"/>
    <route probability="0.0444" edges="northwest-school school-park_w park_w-park_e park_e-church church-station station-station_s"/>
    <route probability="0.0444" edges="northwest-school school-mill mill-mill_w"/>
  </routeDistribution>
  <flow id="northwest" route="northwest" type="car" end="600" period="exp(0.03333)" departLane="best" departSpeed="max"/>
  <routeDistribution id="northeast">
    <route probability="0.0444" edges="northeast-church church-station station-east"/>
    <route probability="0.0444" edges="northeast-church church-park_e park_e-park_w park_w-square_w square_w-market market-west"/>
    <route probability="0.0444" edges="northeast-church church-park_e park_e-park_w park_w-square_w square_w-south_w"/>
    <route probability="0.0444" edges="northeast-church church-park_e park_e-north_e"/>
    <route probability="0.6000" edges="northeast-church church-park_e park_e-park_w park_w-school school-northwest"/>
    <route probability="0.0444" edges="northeast-church church-park_e park_e-park_w park_w-school school-school_n"/>
    <route probability="0.0444" edges="northeast-church church-park_e park_e-park_w park_w-school school-mill mill-market market-market_s"/>
    <route probability="0.0444" edges="northeast-church church-church_n"/>
    <route probability="0.0444" edges="northeast-church church-station station-station_s"/>
    <route probability="0.0444" edges="northeast-church church-park_e park_e-park_w park_w-school school-mill mill-mill_w"/>
  </routeDistribution>
  <flow id="northeast" route="northeast" type="car" end="600" period="exp(0.03333)" departLane="best" departSpeed="max"/>
  <routeDistribution id="market_s">
    <route probability="0.0444" edges="market_s-market market-square_w square_w-square_e square_e-station station-east"/>
    <route probability="0.0444" edges="market_s-market market-west"/>
    <route probability="0.0444" edges="market_s-market market-square_w square_w-south_w"/>
    <route probability="0.0444" edges="market_s-market market-square_w square_w-square_e square_e-park_e park_e-north_e"/>
    <route probability="0.0444" edges="market_s-market market-mill mill-school school-park_w park_w-park_e park_e-church church-northeast"/>
    <route probability="0.0444" edges="market_s-market market-mill mill-school school-northwest"/>
    <route probability="0.6000" edges="market_s-market market-mill mill-school school-school_n"/>
    <route probability="0.0444" edges="market_s-market market-mill mill-school school-park_w park_w-park_e park_e-church church-church_n"/>
    <route probability="0.0444" edges="market_s-market market-square_w square_w-square_e square_e-station station-station_s"/>
    <route probability="0.0444" edges="market_s-market market-mill mill-mill_w"/>
  </routeDistribution>
  <flow id="market_s" route="market_s" type="car" end="600" period="exp(0.02778)" departLane="best" departSpeed="max"/>
  <routeDistribution id="school_n">
    <route probability="0.0444" edges="school_n-school school-park_w park_w-park_e park_e-church church-station station-east"/>
    <route probability="0.0444" edges="school_n-school school-mill mill-market market-west"/>
    <route probability="0.0444" edges="school_n-school school-mill mill-market market-square_w square_w-south_w"/>
    <route probability="0.0444" edges="school_n-school school-park_w park_w-park_e park_e-north_e"/>
    <route probability="0.0444" edges="school_n-school school-park_w park_w-park_e park_e-church church-northeast"/>
    <route probability="0.0444" edges="school_n-school school-northwest"/>
    <route probability="0.6000" edges="school_n-school school-mill mill-market market-market_s"/>
    <route probability="0.0444" edges="school_n-school school-park_w park_w-park_e park_e-church church-church_n"/>
    <route probability="0.0444" edges="school_n-school school-park_w park_w-park_e park_e-church church-station station-station_s"/>
    <route probability="0.0444" edges="school_n-school school-mill mill-mill_w"/>
  </routeDistribution>
  <flow id="school_n" route="school_n" type="car" end="600" period="exp(0.02778)" departLane="best" departSpeed="max"/>
  <routeDistribution id="station_s">
    <route probability="0.0444" edges="station_s-station station-east"/>
    <route probability="0.0444" edges="station_s-station station-square_e square_e-square_w square_w-market market-west"/>
    <route probability="0.0444" edges="station_s-station station-square_e square_e-square_w square_w-south_w"/>
    <route probability="0.0444" edges="station_s-station station-church church-park_e park_e-north_e"/>
    <route probability="0.0444" edges="station_s-station station-church church-northeast"/>
    <route probability="0.0444" edges="station_s-station station-church church-park_e park_e-park_w park_w-school school-northwest"/>
    <route probability="0.0444" edges="station_s-station station-church church-park_e park_e-park_w park_w-school school-school_n"/>
    <route probability="0.0444" edges="station_s-station station-square_e square_e-square_w square_w-market market-market_s"/>
    <route probability="0.6000" edges="station_s-station station-church church-church_n"/>
    <route probability="0.0444" edges="station_s-station station-square_e square_e-square_w square_w-market market-mill mill-mill_w"/>
  </routeDistribution>
  <flow id="station_s" route="station_s" type="car" end="600" period="exp(0.02778)" departLane="best" departSpeed="max"/>
  <routeDistribution id="church_n">
    <route probability="0.0444" edges="church_n-church church-station station-east"/>
    <route probability="0.0444" edges="church_n-church church-park_e park_e-park_w park_w-square_w square_w-market market-west"/>
    <route probability="0.0444" edges="church_n-church church-park_e park_e-park_w park_w-square_w square_w-south_w"/>
    <route probability="0.0444" edges="church_n-church church-park_e park_e-north_e"/>
    <route probability="0.0444" edges="church_n-church church-northeast"/>
    <route probability="0.0444" edges="church_n-church church-park_e park_e-park_w park_w-school school-northwest"/>
    <route probability="0.0444" edges="church_n-church church-park_e park_e-park_w park_w-school school-school_n"/>
    <route probability="0.0444" edges="church_n-church church-park_e park_e-park_w park_w-school school-mill mill-market market-market_s"/>
    <route probability="0.6000" edges="church_n-church church-station station-station_s"/>
    <route probability="0.0444" edges="church_n-church church-park_e park_e-park_w park_w-school school-mill mill-mill_w"/>
  </routeDistribution>
  <flow id="church_n" route="church_n" type="car" end="600" period="exp(0.02778)" departLane="best" departSpeed="max"/>
  <routeDistribution id="mill_w">
    <route probability="0.1000" edges="mill_w-mill mill-market market-square_w square_w-square_e square_e-station station-east"/>
    <route probability="0.1000" edges="mill_w-mill mill-market market-west"/>
    <route probability="0.1000" edges="mill_w-mill mill-market market-square_w square_w-south_w"/>
    <route probability="0.1000" edges="mill_w-mill mill-school school-park_w park_w-park_e park_e-north_e"/>
    <route probability="0.1000" edges="mill_w-mill mill-school school-park_w park_w-park_e park_e-church church-northeast"/>
    <route probability="0.1000" edges="mill_w-mill mill-school school-northwest"/>
    <route probability="0.1000" edges="mill_w-mill mill-school school-school_n"/>
    <route probability="0.1000" edges="mill_w-mill mill-market market-market_s"/>
    <route probability="0.1000" edges="mill_w-mill mill-school school-park_w park_w-park_e park_e-church church-church_n"/>
    <route probability="0.1000" edges="mill_w-mill mill-market market-square_w square_w-square_e square_e-station station-station_s"/>
  </routeDistribution>
  <flow id="mill_w" route="mill_w" type="car" end="600" period="exp(0.01667)" departLane="best" departSpeed="max"/>
</routes>
