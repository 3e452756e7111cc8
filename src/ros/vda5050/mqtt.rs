//! The connection to the broker, which is kept up by a task of its own.

use std::time::Duration;

use rumqttc::{
    AsyncClient, Event, EventLoop, MqttOptions, Packet, QoS, SubscribeFilter, SubscribeReasonCode,
};
use tokio::runtime::Handle;
use tokio::sync::mpsc;

use crate::control::vda5050::MAX_MESSAGE_BYTES;

/// Messages that may wait in each direction.
const BACKLOG: usize = 1000;
const RECONNECT_DELAY: Duration = Duration::from_millis(500);

pub(super) enum News {
    Subscribed,
    /// With the cause.
    Lost(String),
    Message {
        topic: String,
        payload: Vec<u8>,
        retained: bool,
    },
}

pub(super) struct Mqtt {
    client: AsyncClient,
    news: mpsc::Receiver<News>,
}

impl Mqtt {
    pub fn connect(options: MqttOptions, topics: Vec<String>, tasks: &Handle) -> Self {
        let (client, mut events) = AsyncClient::new(options, BACKLOG);
        events.network_options.set_tcp_nodelay(true);
        let (sender, news) = mpsc::channel(BACKLOG);
        tasks.spawn(keep_up(events, client.clone(), topics, sender));
        Self { client, news }
    }

    pub fn take(&mut self) -> impl Iterator<Item = News> {
        std::iter::from_fn(|| self.news.try_recv().ok()).take(BACKLOG)
    }

    /// A message that finds no room is lost like any other, and will be sent again.
    pub fn publish(&self, topic: String, payload: String) {
        self.client.try_publish(topic, QoS::AtMostOnce, false, payload).ok();
    }
}

async fn keep_up(
    mut events: EventLoop,
    client: AsyncClient,
    topics: Vec<String>,
    node: mpsc::Sender<News>,
) {
    let (host, port) = events.mqtt_options.broker_address();
    let mut last_cause = None;
    loop {
        let news = match events.poll().await {
            Ok(Event::Incoming(Packet::ConnAck(_))) => {
                // Only `connection` is published at this level. The others come at their own.
                let filter = |topic: &String| SubscribeFilter::new(topic.clone(), QoS::AtLeastOnce);
                if client.try_subscribe_many(topics.iter().map(filter)).is_err() {
                    events.clean();
                }
                continue;
            }
            Ok(Event::Incoming(Packet::SubAck(answer))) => {
                tracing::info!("connected to the broker {host}:{port}");
                for (topic, code) in topics.iter().zip(answer.return_codes) {
                    if code == SubscribeReasonCode::Failure {
                        tracing::warn!("the broker denies the subscription to {topic}");
                    }
                }
                last_cause = None;
                News::Subscribed
            }
            Ok(Event::Incoming(Packet::Publish(message))) => News::Message {
                // One byte too many is enough to have it refused.
                payload: message.payload[..message.payload.len().min(MAX_MESSAGE_BYTES + 1)]
                    .to_vec(),
                topic: message.topic,
                retained: message.retain,
            },
            Ok(_) => continue,
            Err(error) => {
                let cause = format!("no connection to the broker {host}:{port}: {error}");
                if last_cause.replace(cause.clone()).as_ref() == Some(&cause) {
                    tokio::time::sleep(RECONNECT_DELAY).await;
                    continue;
                }
                tracing::error!("{cause}");
                News::Lost(cause)
            }
        };
        let is_lost = matches!(news, News::Lost(_));
        if node.send(news).await.is_err() {
            return;
        }
        if is_lost {
            tokio::time::sleep(RECONNECT_DELAY).await;
        }
    }
}
