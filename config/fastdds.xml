<?xml version="1.0" encoding="UTF-8"?>
<!-- Lets the depth of a QoS count in full. Otherwise Fast DDS keeps at most 5,000 messages for a subscription and,
     since 2.14.6, 400 for a publisher. Our nodes use this file unless FASTRTPS_DEFAULT_PROFILES_FILE names another. -->
<dds xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <profiles>
    <data_writer profile_name="unlimited_writer" is_default_profile="true">
      <topic>
        <resourceLimitsQos>
          <max_samples>0</max_samples>
          <max_samples_per_instance>0</max_samples_per_instance>
        </resourceLimitsQos>
      </topic>
    </data_writer>
    <data_reader profile_name="unlimited_reader" is_default_profile="true">
      <topic>
        <resourceLimitsQos>
          <max_samples>0</max_samples>
          <max_samples_per_instance>0</max_samples_per_instance>
        </resourceLimitsQos>
      </topic>
    </data_reader>
  </profiles>
</dds>
